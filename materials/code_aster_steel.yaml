format: 1
name: The steel of code_aster's test ssnv148a
source: >-
  EDF R&D: code_aster, verification test ssnv148a (astest/ssnv148a.comm, 2013). The test states no
  units; MPa, mm and C are inferred from its Young's modulus of 200000, its size and its
  temperatures.
conditions: >-
  A smooth bar that yields at -50 C, is cooled, and yields again at -150 C. The values are inputs
  of the test, not a fit, and it names no grade. In zpost's words it runs with *plastic_zone active.
  code_aster extends the table linearly, where zpost holds its end values and warns.
note: No design value. It is test data for a program.
units: {stress: MPa, length: mm, temperature: C}
processes:
  beremin:
    V0: 1.25e-4
    m: 24
    sigma_u: {temperature: [-150, -50], value: [2600, 2800]}
    sigma_ref: 2600
