"""Numbers the nodes of quadratic elements on a grid, and writes CalculiX's cards for them."""
from __future__ import annotations

from typing import Callable, Iterable, Sequence

Place = tuple[int, ...]  # in half elements, so that mid-side nodes have one too

QUAD8 = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
HEX20 = ([(i, j, k) for k in (0, 2) for i, j in QUAD8[:4]]
         + [(i, j, k) for k in (0, 2) for i, j in QUAD8[4:]] + [(i, j, 1) for i, j in QUAD8[:4]])


def with_middles(corners: Sequence[float]) -> list[float]:
    """The positions of a row of corners, and of the mid-side nodes between them."""
    pairs = zip(corners, corners[1:])
    return [corners[0]] + [position for a, b in pairs for position in ((a + b) / 2, b)]


def lines(numbers: Sequence[int]) -> str:
    return ",\n".join(",".join(map(str, numbers[k:k + 12])) for k in range(0, len(numbers), 12))


class Mesh:
    def __init__(self, element_type: str, position: Callable[..., Sequence[float]],
                 elements: Iterable[Sequence[Place]]) -> None:
        self.element_type = element_type
        self.position = position
        self.nodes: dict[Place, int] = {}
        self.elements = [[self.nodes.setdefault(place, len(self.nodes) + 1) for place in element]
                         for element in elements]

    def cards(self) -> str:
        """The nodes, in the set NALL, and the elements, in EALL."""
        nodes = [",".join([str(node), *(f"{x:.12g}" for x in self.position(*place))])
                 for place, node in self.nodes.items()]
        elements = [lines([number, *own]) for number, own in enumerate(self.elements, 1)]
        return "\n".join(["*NODE,NSET=NALL", *nodes,
                          f"*ELEMENT,TYPE={self.element_type},ELSET=EALL", *elements])

    def node_set(self, name: str, holds: Callable[..., object]) -> str:
        members = [node for place, node in self.nodes.items() if holds(*place)]
        return f"*NSET,NSET={name}\n{lines(members)}"
