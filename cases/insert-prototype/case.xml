<?xml version="1.0" encoding="UTF-8"?>
<!-- A real prototype against our model of it: the half-scale Y coil of Martens, Petropoulos, Brown, Andrews,
     Morich and Patrick, "Insertable biplanar gradient coils for magnetic resonance imaging",
     Rev. Sci. Instrum. 62, 2639 (1991). -->
<case version="1" name="insert-prototype" b0="z">
  <coil name="y">
    <biplanar normal="y" gap="223.6 mm"><unbounded/></biplanar>
    <target field="y" strength="40 mT/m">
      <sphere radius="62.5 mm"/>
      <point at="0 0.5 0 mm" value="0.02 mT"/>
      <point at="0 62.5 0 mm" value="2.25 mT"/>
      <point at="62.5 0.5 0 mm" value="0.016 mT"/>
      <point at="0 0.5 62.5 mm" value="0.016 mT"/>
    </target>
    <design method="min-inductance"/>
    <winding turns="32"><round diameter="1.02 mm"/></winding>

    <!-- The inductance was taken at 10 kHz, and the resistance with a multimeter. -->
    <measured inductance="127 uH" frequency="10 kHz" resistance="0.7 ohm" resistance-frequency="0 Hz">
      <!-- The table is scaled to the full-size coil, which is twice this one. -->
      <scan name="Table V" file="table-v.csv" current="336 A" scale="2">
        <!-- Nothing is fitted: the positions count as printed, and a search coil has no offset. -->
        <uncertainty position="0 mm" angle="0 deg" offset="0 mT"/>
        <!-- Up to y = 12 cm of the table. The row at 16 cm is shown and diagnosed, but not judged. -->
        <judge min="0 0 0 mm" max="200 60 0 mm"/>
      </scan>
      <tolerance inductance="5 %" resistance="10 %" rms-residual="3 %"/>
    </measured>
  </coil>
</case>
