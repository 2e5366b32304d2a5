"""Solver-neutral results, in ABAQUS's element names, node order and point order."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Elements:
    """Elements of one type."""
    type: str
    ids: Array  # (elements,)
    nodes: Array  # (elements, nodes of each), as node ids
    points: int  # integration points of each
    layers: int = 1  # stored layers of a shell


@dataclass
class Increment:
    """One map.

    `points` has a row for each element, point and layer, the layer varying fastest: tensors `sig`,
    `eto`, `ep` with six columns (11 22 33 12 23 31, tensor shear), scalars `epcum`, `temperature`,
    `ivol`. `nodes` has `U`, `RU`, `COORD`, with three columns and a row for each node.
    """
    time: float
    points: dict[str, Array] = field(default_factory=dict)
    nodes: dict[str, Array] = field(default_factory=dict)
    step: int = 1
    increment: int | None = None  # by default, the map's number


@dataclass
class Model:
    node_ids: Array
    coordinates: Array  # (nodes, 3)
    elements: list[Elements]
    maps: list[Increment] = field(default_factory=list)
    elsets: dict[str, Sequence[int]] = field(default_factory=dict)
    nsets: dict[str, Sequence[int]] = field(default_factory=dict)

    @property
    def value_count(self) -> int:
        return sum(len(group.ids) * group.points * group.layers for group in self.elements)

    def add_map(self, time: float | None = None, **variables: Any) -> Model:
        """Appends a map. A single tensor, vector or scalar is repeated everywhere."""
        increment = Increment(len(self.maps) + 1.0 if time is None else time)
        for name, value in variables.items():
            array = np.asarray(value, dtype=float)
            if name in ("U", "RU", "COORD"):
                increment.nodes[name] = np.broadcast_to(array, (len(self.node_ids), 3))
            else:
                width = (6,) if name in ("sig", "eto", "ep") else ()
                increment.points[name] = np.broadcast_to(array, (self.value_count, *width))
        self.maps.append(increment)
        return self


def box(counts: Sequence[int] = (1, 1, 1), size: Sequence[float] = (1.0, 1.0, 1.0),
        element: str = "C3D8", points: int | None = None, layers: int = 1) -> Model:
    """A grid of linear bricks, or of quadrilaterals for two counts. x varies fastest."""
    dimension = len(counts)
    shape = [count + 1 for count in counts]
    grid = np.indices(shape[::-1]).reshape(dimension, -1)[::-1].T
    coordinates = np.zeros((len(grid), 3))
    coordinates[:, :dimension] = grid * np.array(size[:dimension]) / np.array(counts)
    first = np.flatnonzero((grid < np.array(counts)).all(axis=1)) + 1
    corners = [0, 1, shape[0] + 1, shape[0]]
    if dimension == 3:
        corners += [corner + shape[0] * shape[1] for corner in corners]
    points = points or (1 if element.endswith("R") else 2 ** dimension)
    group = Elements(element, np.arange(1, len(first) + 1),
                     first[:, None] + corners, points, layers)
    return Model(np.arange(1, len(grid) + 1), coordinates, [group])


def box_points(model: Model) -> Array:
    """The positions of the integration points of a fully integrated box()."""
    group = model.elements[0]
    corners = model.coordinates[group.nodes - 1]
    low, high = corners.min(axis=1), corners.max(axis=1)
    signs = 2 * ((np.arange(group.points)[:, None] >> np.arange(3)) & 1) - 1
    fractions = 0.5 + signs / (2 * np.sqrt(3))
    return np.reshape(low[:, None] + fractions * (high - low)[:, None], (-1, 3))


def matrices(tensors: Array) -> Array:
    """(..., 6) components as (..., 3, 3) matrices."""
    return np.asarray(tensors)[..., np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])]


def principal(tensors: Array) -> Array:
    """Principal values, largest first."""
    return np.asarray(np.linalg.eigvalsh(matrices(tensors))[..., ::-1])


def rotated(tensors: Array, rng: np.random.Generator) -> Array:
    """The tensors after one random rotation."""
    rotation = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    turned = rotation @ matrices(tensors) @ rotation.T
    return np.asarray(turned[..., [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]])
