"""Holds the risks in bend.json against the effective volume and area of beam theory."""
from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

WIDTH, DEPTH, OUTER_SPAN, INNER_SPAN = 4.0, 3.0, 40.0, 20.0
TOLERANCE = 0.02


def effective_length(m: float) -> float:
    return (OUTER_SPAN + m * INNER_SPAN) / (m + 1)


def compare(name: str, process: dict[str, Any], column: str) -> bool:
    """A risk is (effective size / reference size) (stress / scale)^m, at beam theory's stress."""
    table, given = process["tables"]["main"], process["parameters"]
    stress = 3 * table["load"][-1] * (OUTER_SPAN - INNER_SPAN) / (2 * WIDTH * DEPTH ** 2)
    if column == "risk_surface":
        size, m, scale = given["A0"], given["m_surface"], given["sigma_u_surface"]
        exact = (WIDTH + DEPTH / (m + 1)) * effective_length(m)
    else:
        size, m, scale = given["V0"], given["m"], given["sigma_u"]
        exact = WIDTH * DEPTH / (2 * (m + 1)) * effective_length(m)
    found: float = table[column][-1] * size * (scale / stress) ** m
    print(f"{name:42}{found:8.3f}{exact:13.3f}{100 * (found / exact - 1):+11.2f} %")
    return bool(abs(found / exact - 1) <= TOLERANCE)


pia, batdorf = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))["processes"]
print(f"\n{'':42}   zpost  closed form   difference")
agree = [compare("effective volume, ceramic_pia (mm^3)", pia, "risk_barnett"),
         compare("effective volume, ceramic_batdorf (mm^3)", batdorf, "risk_volume"),
         compare("effective area, ceramic_batdorf (mm^2)", batdorf, "risk_surface")]
if not all(agree):
    sys.exit(f"error: a difference is beyond {100 * TOLERANCE:g} %")
