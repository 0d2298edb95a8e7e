<?xml version="1.0" encoding="UTF-8"?>
<!-- A gradient along the bore of a Halbach magnet. The bore lies along x, and the main field, b0, across
     it along z. Every quantity carries its unit. -->
<case version="1" name="@NAME@" b0="z">
  <!-- For the other two gradients, repeat <coil> with field="y" and field="z" and a larger radius. -->
  <coil name="x">
    <!-- The radius is that of the wire's centre. -->
    <cylinder axis="x" radius="135 mm" length="440 mm"/>

    <!-- The target is the component of B along b0: here it grows with x. -->
    <target field="x" strength="5 mT/m">
      <sphere radius="80 mm"/>
    </target>

    <!-- max-error is held on the routed wire, with its joins and leads. -->
    <design method="bem" minimize="energy" max-error="3 %"/>

    <!-- turns: a number, or "max" for as many as fit. -->
    <winding turns="16">
      <round diameter="1.5 mm"/>
    </winding>
  </coil>

  <!-- With a rotary axis the grooves are cut into a tube. Without one (grbl) they are cut into flat
       sheet, to be rolled. The former is also written as STL, for a 3D printer. -->
  <machining controller="linuxcnc" tool-diameter="1.5 mm"/>
</case>
