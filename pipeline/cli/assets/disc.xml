<?xml version="1.0" encoding="UTF-8"?>
<!-- A Z gradient on two round plates, as between the poles of a permanent magnet.
     Every quantity carries its unit. b0 is the direction of the main field. -->
<case version="1" name="@NAME@" b0="z">
  <coil name="z">
    <!-- The gap is between the wire's centres. inner-radius="20 mm" would leave a bore in each disc. -->
    <biplanar normal="z" gap="160 mm">
      <disc radius="180 mm"/>
    </biplanar>

    <!-- field: x, y, z, a shim such as x2-y2 or z2, or an expression. -->
    <target field="z" strength="10 mT/m">
      <sphere radius="45 mm"/>
    </target>

    <!-- max-error is held on the routed wire, with its joins and leads. -->
    <design method="bem" minimize="power" max-error="3 %"/>

    <!-- Turns count over both plates together, so these are 10 on each. -->
    <winding turns="20">
      <round diameter="1.5 mm"/>
    </winding>
  </coil>

  <!-- Steel poles change the field. Describe them, and the design allows for them:
  <iron mu-r="1000"><disc axis="z" radius="220 mm" thickness="30 mm" centre="0 0 115 mm"/></iron>
  <iron mu-r="1000"><disc axis="z" radius="220 mm" thickness="30 mm" centre="0 0 -115 mm"/></iron>
  -->

  <!-- The outline cuts each disc out of its sheet, and leaves it hanging on tabs. -->
  <machining controller="grbl" tool-diameter="1.5 mm">
    <stock material="acrylic" width="420 mm" height="420 mm" thickness="8 mm"/>
    <outline/>
  </machining>
</case>
