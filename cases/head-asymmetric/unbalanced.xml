<?xml version="1.0" encoding="UTF-8"?>
<!-- The same coil without the torque balance, for comparison. -->
<case version="1" name="head-asymmetric-unbalanced" b0="z">
  <coil name="x">
    <cylinder axis="z" radius="180 mm" length="600 mm"/>
    <target field="x"><sphere radius="90 mm" centre="0 0 150 mm"/></target>
    <design method="bem" minimize="energy" max-error="5 %"/>
    <winding turns="24"><round diameter="3 mm"/></winding>
  </coil>
</case>
