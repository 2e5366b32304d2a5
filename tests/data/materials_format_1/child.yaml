# Frozen: every later release must read this file as it is. Do not edit it; add a new one.
extends: base
units: {stress: GPa}
processes:
  probe:
    sigma_u:
      temperature:
        - -150
        - -50
      value: [2.5, 2.7]
