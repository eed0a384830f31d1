<?xml version="1.0" encoding="ISO-8859-1"?>

<xport>
  <meta>
    <start>1779062700</start>
    <end>1779063000</end>
    <step>300</step>
    <legend>
      <entry>R&D in</entry>
      <entry>R&D out</entry>
    </legend>
  </meta>
  <data>
    <row><v>1.0000000000e+00</v><v>2.0000000000e+00</v></row>
    <row><v>3.0000000000e+00</v><v>NaN</v></row>
  </data>
</xport>
