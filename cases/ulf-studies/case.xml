<?xml version="1.0" encoding="UTF-8"?>
<!-- The starting point of four parameter studies. published.json lists what each one varies, as in:
     coilwright sweep case.xml -o out, with the option vary set to biplanar.gap=0.6:1.0:0.1 m -->
<case version="1" name="ulf-studies" b0="z">
  <coil name="x">
    <biplanar normal="z" gap="0.8 m"><rectangle width="1 m" height="1 m"/></biplanar>
    <target field="x"><sphere radius="150 mm"/></target>
    <design method="emdm" cells="40" minimize="energy" lambda="1.5e-7"/>
    <winding turns="12"><round diameter="2.05 mm"/></winding>
  </coil>
</case>
