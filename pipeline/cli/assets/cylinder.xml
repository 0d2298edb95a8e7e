<?xml version="1.0" encoding="UTF-8"?>
<!-- A Y gradient on a cylinder along the main field, as in a solenoid magnet.
     Every quantity carries its unit. b0 is the direction of the main field. -->
<case version="1" name="@NAME@" b0="z">
  <coil name="y">
    <!-- The radius is that of the wire's centre. -->
    <cylinder axis="z" radius="100 mm" length="400 mm"/>

    <!-- field: x, y, z, a shim such as x2-y2 or z2, or an expression.
         The region may also be an ellipsoid, a cylinder or a box. -->
    <target field="y" strength="20 mT/m">
      <sphere radius="55 mm"/>
    </target>

    <!-- minimize: energy (fast switching), power (cool running) or peak-current-density (most turns).
         max-error is held on the routed wire, with its joins and leads. -->
    <design method="bem" minimize="energy" max-error="3 %"/>

    <!-- turns: a number, or "max" for as many as fit. -->
    <winding turns="16">
      <round diameter="1.5 mm"/>
    </winding>

    <!-- Gives peak gradient, rise time, slew rate and dissipation. -->
    <amplifier current="50 A" voltage="48 V"/>
  </coil>

  <!-- With a rotary axis the grooves are cut into a tube. Without one (grbl) they are cut into flat
       sheet, to be rolled. The former is also written as STL, for a 3D printer. -->
  <machining controller="linuxcnc" tool-diameter="1.5 mm"/>
</case>
