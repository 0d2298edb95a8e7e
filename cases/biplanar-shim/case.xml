<?xml version="1.0" encoding="UTF-8"?>
<!-- The most efficient X2-Y2 shim that a 3 mm wire pitch allows on two square plates. -->
<case version="1" name="biplanar-shim" b0="z">
  <coil name="x2-y2">
    <biplanar normal="z" gap="0.2 m"><rectangle width="0.3 m" height="0.3 m"/></biplanar>
    <target field="x2-y2"><sphere radius="55 mm"/></target>
    <design method="bem" minimize="peak-current-density" max-error="5 %"/>
    <winding turns="max" min-spacing="3 mm"><round diameter="2.9 mm"/></winding>
  </coil>
</case>
