format: 1
name: The ceramic of srlife's spinning disk
source: >-
  The tests of srlife (github.com/applied-material-modeling/srlife) that read Spinning_disk_60k.csv.
  They give the scale as 74.79 for lengths in m and convert it to mm. They have no V0, so the scale
  is that of a unit volume. They state no unit of stress; MPa is inferred from the size of the
  numbers.
conditions: >-
  Volume flaws, fast fracture. The tests name neither the ceramic, nor the temperature, nor the
  specimens. They use the same values for independent action (*hypothesis barnett) and for the
  crack-orientation criteria. Their crack-growth values are left out, since they state no unit of
  time.
note: No design value. It is test data for a program.
units: {stress: MPa, length: mm}
processes:
  ceramic_pia:
    V0: 1
    m: 7.65
    sigma_u: 1122.8303
    nu: 0.219
  ceramic_batdorf:
    V0: 1
    m: 7.65
    sigma_u: 1122.8303
    nu: 0.219
    C: 0.82
