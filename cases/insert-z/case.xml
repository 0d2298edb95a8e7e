<?xml version="1.0" encoding="UTF-8"?>
<!-- The Z coil of the insert whose Y coil is insert-y. -->
<case version="1" name="insert-z" b0="z">
  <coil name="z">
    <biplanar normal="y" gap="447.2 mm"><unbounded/></biplanar>
    <target field="z" strength="40 mT/m">
      <sphere radius="125 mm"/>
      <point at="0 0 1 mm" value="0.040 mT"/>
      <point at="0 125 1 mm" value="0.032 mT"/>
      <point at="125 0 1 mm" value="0.032 mT"/>
      <point at="0 0 125 mm" value="4.500 mT"/>
    </target>
    <design method="min-inductance"/>
    <winding turns="30"><round diameter="2.04 mm"/></winding>
  </coil>
</case>
