format: 1
name: Ferritic-martensitic steel F82Hmod at -150 C
source: >-
  H. Riesch-Oppermann, A. Brückner-Foit: WEISTRABA, a code for the numerical analysis of Weibull
  stress parameters from ABAQUS finite element stress analysis. FZKA 6155, Forschungszentrum
  Karlsruhe, 1998, section 3.3 and table 3.6. The example states no V0; section 2.1 sets it to
  1 mm^3 unless stated otherwise. The table prints no unit of stress; MPa is inferred from the size
  of its numbers.
conditions: >-
  Cleavage of 15 round bars with a 2 mm notch at -150 C. A likelihood fit, iterated with the
  unbiased m that is given here; before unbiasing it is 11.77931. The example does not state its
  symmetry factor. Fitted with *plastic_zone strain 0 *average none *envelope all.
note: No design value. It is the worked example of a program's manual.
units: {stress: MPa, length: mm}
processes:
  beremin:
    V0: 1
    m: 10.69561
    sigma_u: 2106.668
