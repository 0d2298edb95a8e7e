<?xml version="1.0" encoding="UTF-8"?>
<case version="1" name="seed" b0="0 0 1" b0-strength="50 mT">
  <coil name="a">
    <biplanar normal="z" gap="20 cm" nodes="200"><disc radius="0.2 m" inner-radius="1 in"/></biplanar>
    <target field="x*y+2*z^2" strength="5 mT/m^2"><ellipsoid radii="4 4 3 cm"/></target>
    <design method="bem" minimize="mix" energy-weight="2" max-error="3 %" balance="both"/>
    <keep-out at="0 0.1 0 m" radius="5 mm" axis="z"/><amplifier current="9 A" voltage="24 V"/>
    <winding turns="amplifier"><rectangular width="2 mm" height="1 mm"/></winding>
    <measured inductance="9 µH" frequency="1 kHz"><scan file="case.xml" current="2 A" axes="y x -z"/><tolerance inductance="5 %"/></measured>
    <scan-plan points="50"/><tolerance-study groove="0.1 mm"/>
  </coil>
  <coil name="b">
    <cylinder axis="z" radius="0.3 m" length="1 m"/><cylinder axis="z" radius="0.4 m" length="1 m" role="shield"/>
    <target field="z" strength="3 mT/m"><sphere radius="0.1 m"/><point at="0 0 1 cm" value="0.3 G"/></target>
    <stray max="5 G"><cylinder axis="z" radius="0.5 m" length="1.6 m"/></stray>
    <design method="fourier" lambda="corner"/>
    <winding><track thickness="1 mm" cut="1 mm" max-width="9 mm"/></winding>
  </coil>
  <iron mu-r="99"><box min="-1 -1 -2 m" max="1 1 -1 m"/></iron><fem accuracy="draft" memory="2 GB"/>
  <map name="m"><plane normal="y" width="1 m" height="1 m" points="9"/></map>
  <machining controller="haas" tool-diameter="1 mm" feed="9 in/min">
    <stock material="acrylic" thickness="8 mm"/><hole at="0 0 0 m" diameter="4 mm"/><outline tabs="4"/><label text="a"/>
  </machining>
</case>
