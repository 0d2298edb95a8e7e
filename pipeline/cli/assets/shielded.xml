<?xml version="1.0" encoding="UTF-8"?>
<!-- An actively shielded Z gradient: a second cylinder, in series, cancels the field outside.
     Every quantity carries its unit. b0 is the direction of the main field. -->
<case version="1" name="@NAME@" b0="z">
  <coil name="z">
    <!-- The radii are those of the wire's centre. -->
    <cylinder axis="z" radius="100 mm" length="400 mm"/>
    <cylinder axis="z" radius="135 mm" length="460 mm" role="shield"/>

    <target field="z" strength="30 mT/m">
      <sphere radius="55 mm"/>
    </target>

    <!-- The most |B| on the magnet's bore, at the target's strength. -->
    <stray max="2.5 G">
      <cylinder axis="z" radius="175 mm" length="560 mm"/>
    </stray>

    <!-- Both limits are held on the routed wire, with its joins and leads. -->
    <design method="bem" minimize="energy" max-error="5 %"/>

    <!-- Turns count over the whole coil. Too few leave the shield too coarse to meet its limit. -->
    <winding turns="24">
      <round diameter="1.5 mm"/>
    </winding>
  </coil>

  <machining controller="linuxcnc" tool-diameter="1.5 mm"/>
</case>
