<?xml version="1.0" encoding="UTF-8"?>
<!-- An X gradient on two rectangular plates. Every quantity carries its unit.
     b0 is the direction of the main field. The magnet's centre is at 0 0 0. -->
<case version="1" name="@NAME@" b0="z">
  <!-- For a set, repeat <coil> with another name, field and gap. -->
  <coil name="x">
    <!-- Where the wire may lie. The gap is between the wire's centres on the two plates. -->
    <biplanar normal="z" gap="200 mm">
      <rectangle width="400 mm" height="400 mm"/>
    </biplanar>

    <!-- field: x, y, z, a shim such as x2-y2 or z2, or an expression.
         The strength sets the current; the sphere is where the field must be right. -->
    <target field="x" strength="5 mT/m">
      <sphere radius="50 mm"/>
    </target>

    <!-- minimize: energy (fast switching), power (cool running) or peak-current-density (most turns).
         max-error is held on the routed wire, with its joins and leads. -->
    <design method="bem" minimize="energy" max-error="3 %"/>

    <!-- turns: a number, or "max" for as many as fit. The diameter is the copper's. -->
    <winding turns="16">
      <round diameter="1.5 mm"/>
    </winding>

    <!-- With an amplifier the report gives peak gradient, rise time and slew rate:
    <amplifier current="20 A" voltage="24 V"/>
    -->
  </coil>

  <!-- controller: grbl, grblhal, fluidnc, linuxcnc, mach3, fanuc or haas.
       Feeds and depths follow from the material; feed="800 mm/min" and the like override them. -->
  <machining controller="grbl" tool-diameter="1.5 mm">
    <stock material="acrylic" width="440 mm" height="440 mm" thickness="8 mm"/>
  </machining>
</case>
