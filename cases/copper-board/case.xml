<?xml version="1.0" encoding="UTF-8"?>
<!-- An X gradient on two circuit boards, as tracks that widen wherever there is room. It can be milled from
     the G-code or ordered from the Gerber and drill files. -->
<case version="1" name="copper-board" b0="z">
  <coil name="x">
    <biplanar normal="z" gap="60 mm"><rectangle width="140 mm" height="120 mm"/></biplanar>
    <target field="x"><sphere radius="15 mm"/></target>
    <design method="bem" minimize="power" max-error="3 %"/>
    <winding turns="14"><track thickness="0.07 mm" cut="0.5 mm" max-width="5 mm" board="1.5 mm"/></winding>
  </coil>
  <machining controller="grbl" tool-diameter="0.4 mm">
    <stock material="fr4"/>
    <dowels diameter="3 mm"/>
    <label/>
  </machining>
</case>
