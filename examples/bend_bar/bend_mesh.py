"""Prints the mesh of a quarter of the bar: x along it from its middle, y up, z across. In mm."""
from __future__ import annotations

from itertools import product

from solver_mesh import HEX20, Mesh, with_middles

# The loads act at x = 10 and the supports at x = 20.
X = with_middles([0, 3, 5.5, 7, 8, 9, 10, 11, 12, 13.5, 15, 17, 19, 20, 21, 22.5])
# The tenth power of the stress falls quickly with the depth below the tensile face, y = 0.
Y = with_middles([0, 0.2, 0.5, 0.9, 1.5, 2.2, 3])
Z = with_middles([0, 1, 2])

corners = product(*(range(0, len(axis) - 1, 2) for axis in (X, Y, Z)))
mesh = Mesh("C3D20", lambda i, j, k: (X[i], Y[j], Z[k]),
            ([(i + a, j + b, k + c) for a, b, c in HEX20] for i, j, k in corners))
print(mesh.cards())
print(mesh.node_set("MID_SPAN", lambda i, j, k: i == 0))
print(mesh.node_set("MID_WIDTH", lambda i, j, k: k == 0))
print(mesh.node_set("SUPPORT", lambda i, j, k: X[i] == 20 and j == 0))
# A uniform line load falls on the nodes of a quadratic edge as 1 : 4 : 1.
for name, across in ("LOAD_ENDS", (0, 4)), ("LOAD_SHARED", (2,)), ("LOAD_MIDDLES", (1, 3)):
    print(mesh.node_set(name, lambda i, j, k: X[i] == 10 and Y[j] == 3 and k in across))
