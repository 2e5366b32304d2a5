name: A ceramic, for the example
source: Round figures for illustration.
note: No design value.
units: {stress: MPa, length: mm, time: s}
processes:
  ceramic_pia: {V0: 1, m: 10, sigma_u: 520, nu: 0.23, n: 40}
