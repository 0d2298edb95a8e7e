<?xml version="1.0" encoding="UTF-8"?>
<!-- Adaptive regularisation spreads the turns, so that more of them fit. -->
<case version="1" name="biplanar-shim-adaptive" b0="z">
  <coil name="x2-y2">
    <biplanar normal="z" gap="0.2 m"><rectangle width="0.3 m" height="0.3 m"/></biplanar>
    <target field="x2-y2"><sphere radius="55 mm"/></target>
    <design method="bem" solver="adaptive" max-error="5 %"/>
    <winding turns="max" min-spacing="3 mm"><round diameter="2.9 mm"/></winding>
  </coil>
</case>
