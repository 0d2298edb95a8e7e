<?xml version="1.0" encoding="UTF-8"?>
<!-- Holds a built coil against its model, and looks for the cause of any difference.
     The example is a Maxwell pair with simulated readings: put your own in their place.
     Every quantity carries its unit. Paths are relative to this file. -->
<case version="1" name="@NAME@" b0="z">
  <coil name="z">
    <!-- The wire as it was laid: x, y, z in metres, in the direction of the current.
         For a coil that Coilwright has designed, copy <measured> into that coil's case instead. -->
    <winding file="example-wire.csv">
      <round diameter="1 mm"/>
    </winding>

    <target field="z">
      <sphere radius="40 mm"/>
    </target>

    <!-- From the LCR meter, with its frequency and the coil's temperature.
         Remove simulated="yes" once the readings are real. -->
    <measured inductance="9.57 uH" resistance="83 mohm" frequency="1 kHz" temperature="20 C" simulated="yes">
      <!-- The Gaussmeter's map, as its logger wrote it. If it includes the magnet's field, name a scan
           without current as background-file. Give position-unit and field-unit if its header has none. -->
      <scan file="example-scan.csv" current="2 A"/>

      <!-- These decide the verdict and the exit status. -->
      <tolerance efficiency="3 %" inductance="5 %" resistance="10 %" rms-residual="2 %"/>
    </measured>
  </coil>
</case>
