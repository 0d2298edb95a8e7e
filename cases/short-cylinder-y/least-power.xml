<?xml version="1.0" encoding="UTF-8"?>
<!-- The coil of least power, by least squares. -->
<case version="1" name="short-cylinder-y-least-power" b0="z">
  <coil name="y">
    <cylinder axis="z" radius="0.25 m" length="0.5 m" nodes="1200"/>
    <target field="y"><sphere radius="100 mm"/></target>
    <design method="bem" minimize="power" solver="tikhonov" max-error="5 %"/>
    <winding turns="max" min-spacing="3 mm"><round diameter="2.9 mm"/></winding>
  </coil>
</case>
