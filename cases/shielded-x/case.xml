<?xml version="1.0" encoding="UTF-8"?>
<!-- Actively shielded whole-body X coil, the transverse partner of shielded-z. -->
<case version="1" name="shielded-x" b0="z">
  <coil name="x">
    <cylinder axis="z" radius="0.32 m" length="1.38 m"/>
    <cylinder axis="z" radius="0.37 m" length="1.48 m" role="shield"/>
    <target field="x" strength="30 mT/m"><sphere radius="225 mm"/></target>
    <stray max="5 G"><cylinder axis="z" radius="0.55 m" length="1.6 m"/></stray>
    <design method="fourier" minimize="smoothness" max-error="5 %"/>
    <winding><round diameter="4 mm"/></winding>
  </coil>
</case>
