<?xml version="1.0" encoding="UTF-8"?>
<!-- The prototype: every length halved, and wound with 18 AWG wire. -->
<case version="1" name="insert-y-half-scale" b0="z">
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
  </coil>
</case>
