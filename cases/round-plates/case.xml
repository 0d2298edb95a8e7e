<?xml version="1.0" encoding="UTF-8"?>
<!-- X coil on annular plates for a permanent magnet: four terms, fitted on 48 points, with both penalties. -->
<case version="1" name="round-plates" b0="z">
  <coil name="x">
    <biplanar normal="z" gap="240 mm"><disc radius="250 mm" inner-radius="10 mm"/></biplanar>
    <target field="x" strength="25 mT/m"><sphere radius="75 mm"/></target>
    <design method="polar" terms="4" minimize="mix" lambda-energy="3e-7" lambda-power="3e-10" fit="rings" test-lines="yes"/>
    <winding turns="24" trim="no"><track thickness="2 mm" cut="0.5 mm" max-width="30 mm" resistivity="1.75e-8 ohm m"/></winding>
  </coil>
</case>
