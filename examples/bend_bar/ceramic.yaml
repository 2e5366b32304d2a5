name: A ceramic, for the example
source: Round figures for illustration.
note: No design value.
units: {stress: MPa, length: mm}
processes:
  ceramic_pia:
    V0: 1
    m: 10
    sigma_u: 520
    nu: 0.23
    strength_ratio: 8
  ceramic_batdorf:
    V0: 1
    m: 10
    sigma_u: 520
    A0: 1
    m_surface: 12
    sigma_u_surface: 640
    nu: 0.23
    C: 0.82
