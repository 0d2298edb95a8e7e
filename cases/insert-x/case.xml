<?xml version="1.0" encoding="UTF-8"?>
<!-- The X coil of the insert whose Y coil is insert-y. -->
<case version="1" name="insert-x" b0="z">
  <coil name="x">
    <biplanar normal="y" gap="447.2 mm"><unbounded/></biplanar>
    <target field="x" strength="40 mT/m">
      <sphere radius="125 mm"/>
      <point at="1 0 0 mm" value="0.040 mT"/>
      <point at="1 125 0 mm" value="0.032 mT"/>
      <point at="125 0 0 mm" value="4.500 mT"/>
      <point at="1 0 125 mm" value="0.032 mT"/>
    </target>
    <design method="min-inductance"/>
    <winding turns="32"><round diameter="2.04 mm"/></winding>
  </coil>
</case>
