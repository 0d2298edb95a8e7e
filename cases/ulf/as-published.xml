<?xml version="1.0" encoding="UTF-8"?>
<!-- The same set by the paper's least squares, at the field error that its X and Y coils have. -->
<case version="1" name="ulf-as-published" b0="z">
  <coil name="x">
    <biplanar normal="z" gap="717 mm"><rectangle width="1.18 m" height="1.18 m"/></biplanar>
    <target field="x"><sphere radius="150 mm"/></target>
    <design method="emdm" cells="40" minimize="energy" solver="tikhonov" max-error="0.5 %"/>
    <winding turns="16"><round diameter="2.05 mm"/></winding>
  </coil>
  <coil name="y">
    <biplanar normal="z" gap="743 mm"><rectangle width="1.18 m" height="1.18 m"/></biplanar>
    <target field="y"><sphere radius="150 mm"/></target>
    <design method="emdm" cells="40" minimize="energy" solver="tikhonov" max-error="0.5 %"/>
    <winding turns="16"><round diameter="2.05 mm"/></winding>
  </coil>
  <coil name="z">
    <biplanar normal="z" gap="769 mm"><rectangle width="1.18 m" height="1.18 m"/></biplanar>
    <target field="z"><sphere radius="150 mm"/></target>
    <design method="emdm" cells="40" minimize="energy" solver="tikhonov" max-error="0.5 %"/>
    <winding turns="16"><round diameter="2.05 mm"/></winding>
  </coil>
</case>
