format: 1
name: Steel 22NiMoCr37 at -196 C
source: >-
  J. Schicker, W. Brocks, D. Steglich: Programm zur Berechnung von Weibullspannungen und zur
  Anpassung der Weibullparameter. Technical Note GKSS/WMG/97/3, GKSS Geesthacht, 2nd edition 2001,
  section 5.2. Its deck gives V0 as 1 without a unit; its model is in mm.
conditions: >-
  Cleavage of round notched bars (diameters 10 and 5 mm, notch radius 2 mm) at -196 C. A likelihood
  fit to five fracture forces by the program sigw1, not unbiased, on a mesh of half the bar with no
  symmetry factor: the whole bar's volume would make sigma_u larger by 2^(1/m), or 4.2 %.
  Fitted with *plastic_zone strain 0 *average plastic_over_element *min_plastic_points 1
  *envelope none.
note: >-
  No design value. The sample is tiny: section 5.3 fits four neckings of the same bar and finds
  m = 46.6 and sigma_u = 1772.4 MPa.
units: {stress: MPa, length: mm}
processes:
  beremin:
    V0: 1
    m: 16.937344
    sigma_u: 1792.6
