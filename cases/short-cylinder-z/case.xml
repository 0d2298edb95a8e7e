<?xml version="1.0" encoding="UTF-8"?>
<!-- The most efficient Z coil that a 3 mm wire pitch allows on a cylinder as long as it is wide. -->
<case version="1" name="short-cylinder-z" b0="z">
  <coil name="z">
    <cylinder axis="z" radius="0.25 m" length="0.5 m" nodes="1200"/>
    <target field="z"><sphere radius="100 mm"/></target>
    <design method="bem" minimize="peak-current-density" max-error="5 %"/>
    <winding turns="max" min-spacing="3 mm"><round diameter="2.9 mm"/></winding>
  </coil>
</case>
