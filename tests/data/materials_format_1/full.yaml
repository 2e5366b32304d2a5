# Frozen: every later release must read this file as it is. Do not edit it; add a new one.
---
format: 1
name: 'Frozen "base", 100 %'
source: |
  First line, unquoted
  Second line, with ä
conditions: -150 to -50 C
note: No design value.
units: {stress: N/mm2, length: mm, time: h, temperature: °C}
processes:
  weibull: &common
    V0: 1e-3
    m: 22
    sigma_u: 2600
  probe:
    <<: *common
    sigma_u: {temperature: [-50, -150], value: [2800, 2600.]}
    B: 3.2D2
    t0: "2"
