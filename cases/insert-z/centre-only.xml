<?xml version="1.0" encoding="UTF-8"?>
<!-- Only the gradient at the centre is held: the least energy that any such coil can have. -->
<case version="1" name="insert-z-centre-only" b0="z">
  <coil name="z">
    <biplanar normal="y" gap="447.2 mm"><unbounded/></biplanar>
    <target field="z" strength="40 mT/m">
      <sphere radius="125 mm"/>
      <point at="0 0 1 mm" value="0.040 mT"/>
    </target>
    <design method="min-inductance"/>
    <winding turns="30"><round diameter="2.04 mm"/></winding>
  </coil>
</case>
