<?xml version="1.0" encoding="UTF-8"?>
<!-- With the published 38 turns, and the least squares that just meet both limits. -->
<case version="1" name="shielded-x-as-published" b0="z">
  <coil name="x">
    <cylinder axis="z" radius="0.32 m" length="1.38 m"/>
    <cylinder axis="z" radius="0.37 m" length="1.48 m" role="shield"/>
    <target field="x" strength="30 mT/m"><sphere radius="225 mm"/></target>
    <stray max="5 G"><cylinder axis="z" radius="0.45 m" length="1.6 m"/></stray>
    <design method="fourier" minimize="smoothness" solver="tikhonov" max-error="5 %"/>
    <winding turns="38"><round diameter="4 mm"/></winding>
  </coil>
</case>
