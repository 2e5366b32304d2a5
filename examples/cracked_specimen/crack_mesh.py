"""Prints the mesh of half of a cracked bend specimen, in mm.

The crack runs along x to its tip at the origin, and y runs along the span. Rings of elements grow
from a small root radius to the edge of a block round the tip; rows of elements go on to the
support.
"""
from __future__ import annotations

import math

from solver_mesh import QUAD8, Mesh, Place

HALF_WIDTH = 10.0  # the crack's depth, and the ligament
HALF_SPAN = 40.0
ROOT_RADIUS = 2e-4  # a smaller one is crushed by the blunting; see README.md in the folder above
RINGS, SECTORS, ROWS = 22, 8, 6
# Places count half elements: (ring, ray) round the tip, and go on outwards along the rows.
EDGE, RAYS = 2 * RINGS, 2 * SECTORS


def on_block(ray: int) -> tuple[float, float]:
    """Up the ligament's side, across the top, and down the crack's side."""
    along = 4 * ray / RAYS
    return HALF_WIDTH * max(-1, min(1, 2 - along)), HALF_WIDTH * min(along, 1, 4 - along)


def position(ring: int, ray: int) -> tuple[float, float]:
    if ring % 2 == 1:
        inner, outer = position(ring - 1, ray), position(ring + 1, ray)
        return (inner[0] + outer[0]) / 2, (inner[1] + outer[1]) / 2
    x, y = on_block(ray)
    if ring >= EDGE:
        return x, y + (HALF_SPAN - HALF_WIDTH) * (ring - EDGE) / (2 * ROWS)
    # The rings are closer near the tip, where the material yields.
    outward = 0.7 * ring / EDGE + 0.3 * (ring / EDGE) ** 3
    radius = ROOT_RADIUS * (HALF_WIDTH / ROOT_RADIUS) ** outward
    angle = math.pi * ray / RAYS
    return radius * math.cos(angle), radius * math.sin(angle) if ray < RAYS else 0


def element(ring: int, ray: int) -> list[Place]:
    return [(ring + i, ray + j) for i, j in QUAD8]


END = EDGE + 2 * ROWS
mesh = Mesh("CPE8R", position,
            [element(ring, ray) for ring in range(0, EDGE, 2) for ray in range(0, RAYS, 2)]
            + [element(ring, ray) for ring in range(EDGE, END, 2)
               for ray in range(RAYS // 4, 3 * RAYS // 4, 2)])
print(mesh.cards())
print(mesh.node_set("LIGAMENT", lambda ring, ray: ray == 0))
print(mesh.node_set("PUNCH", lambda ring, ray: (ring, ray) == (EDGE, 0)))
print(mesh.node_set("MOUTH", lambda ring, ray: (ring, ray) == (EDGE, RAYS)))
print(mesh.node_set("SUPPORT", lambda ring, ray: (ring, ray) == (END, 3 * RAYS // 4)))
