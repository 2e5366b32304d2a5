name: 22NiMoCr37 at -196 C, for the examples
source: >-
  m = 22 and V0 = 1 as in chapter 5.1 of Schicker, Brocks and Steglich, GKSS/WMG/97/3.
  sigma_u is a round figure for illustration.
note: No design value.
units: {stress: MPa, length: mm}
processes:
  weibull:
    V0: 1
    m: 22
    sigma_u: 1800
  beremin:
    V0: 1
    m: 22
    sigma_u: 1800
