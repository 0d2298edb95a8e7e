<?xml version="1.0" encoding="UTF-8"?>
<!-- An X, Y, Z set between the poles of a C-shaped permanent magnet, designed with the iron in place.
     The X coil's plates and the sphere are those of Zhang et al., "An optimized target-field method for MRI
     transverse biplanar gradient coil design" (2011). The paper gives no sizes for its magnet: the poles, the
     yoke and the other two coils are assumed. -->
<case version="1" name="pole-plates" b0="z">
  <coil name="x">
    <biplanar normal="z" gap="240 mm"><disc radius="250 mm"/></biplanar>
    <target field="x" strength="25 mT/m"><sphere radius="75 mm"/></target>
    <design method="bem" minimize="energy" max-error="2 %"/>
    <winding turns="24"><round diameter="2 mm"/></winding>
  </coil>
  <coil name="y">
    <biplanar normal="z" gap="256 mm"><disc radius="250 mm"/></biplanar>
    <target field="y" strength="25 mT/m"><sphere radius="75 mm"/></target>
    <design method="bem" minimize="energy" max-error="2 %"/>
    <winding turns="24"><round diameter="2 mm"/></winding>
  </coil>
  <coil name="z">
    <biplanar normal="z" gap="272 mm"><disc radius="250 mm"/></biplanar>
    <target field="z" strength="25 mT/m"><sphere radius="75 mm"/></target>
    <design method="bem" minimize="energy" max-error="2 %"/>
    <winding turns="24"><round diameter="2 mm"/></winding>
  </coil>
  <iron mu-r="1000">
    <disc centre="0 0 180 mm" axis="z" radius="280 mm" thickness="40 mm"/>
    <disc centre="0 0 -180 mm" axis="z" radius="280 mm" thickness="40 mm"/>
    <!-- The yoke. The magnets between it and the poles have the permeability of air. -->
    <box min="-200 -520 260 mm" max="200 200 360 mm"/>
    <box min="-200 -520 -360 mm" max="200 200 -260 mm"/>
    <box min="-200 -520 -260 mm" max="200 -400 260 mm"/>
  </iron>
</case>
