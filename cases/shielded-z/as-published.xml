<?xml version="1.0" encoding="UTF-8"?>
<!-- With the published 36 + 25 turns, and least squares at the corner of the L-curve. -->
<case version="1" name="shielded-z-as-published" b0="z">
  <coil name="z">
    <cylinder axis="z" radius="0.34 m" length="1.38 m"/>
    <cylinder axis="z" radius="0.40 m" length="1.48 m" role="shield"/>
    <target field="z" strength="30 mT/m"><sphere radius="225 mm"/></target>
    <stray max="5 G"><cylinder axis="z" radius="0.45 m" length="1.6 m"/></stray>
    <design method="fourier" minimize="smoothness" lambda="corner" max-error="5 %"/>
    <winding turns="61"><round diameter="4 mm"/></winding>
  </coil>
</case>
