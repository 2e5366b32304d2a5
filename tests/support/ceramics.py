"""Models for the tests of the ceramic processes."""
from __future__ import annotations

from pathlib import Path
from typing import Sequence

import numpy as np

from .model import Array, Elements, Model, box, box_points

# Failure probabilities of srlife 2.0.2 for its spinning disk, by thousands of turns a minute.
DISK = {60: {"barnett": 0.00023819, "normal_stress": 0.00031756},
        80: {"barnett": 0.0192451, "normal_stress": 0.0255763}}


def diagonal(s1: float, s2: float = 0, s3: float = 0) -> Array:
    return np.array([s1, s2, s3, 0, 0, 0], dtype=float)


def scaled_maps(tensor: Array, *factors: float) -> Model:
    """A unit cube under uniform stress, with a map for each factor."""
    model = box()
    for factor in factors:
        model.add_map(sig=factor * tensor)
    return model


def uniform(tensor: Array) -> Model:
    return scaled_maps(tensor, 1)


def separate_cubes(volumes: Array) -> Model:
    """One-point bricks that share no node, each in a set E1, E2... of its own."""
    count = len(volumes)
    cube = box()
    ids = np.arange(1, count + 1)
    corners = np.cbrt(volumes)[:, None, None] * cube.coordinates
    nodes = cube.elements[0].nodes + 8 * (ids[:, None] - 1)
    return Model(np.arange(1, 8 * count + 1), corners.reshape(-1, 3),
                 [Elements("C3D8R", ids, nodes, 1)], elsets={f"E{k}": [k] for k in ids})


def disk_model(samples: Path, speed: int) -> Model:
    """A 24th of the disk. The file has xx yy zz, then sqrt 2 times yz xz xy."""
    folder = samples / "srlife"
    row = np.loadtxt(folder / f"Spinning_disk_{speed}k.csv", delimiter=",", skiprows=1)[1]
    stress = row[1:].reshape(-1, 6)[:, [0, 1, 2, 5, 3, 4]] / np.sqrt([1, 1, 1, 2, 2, 2])
    return separate_cubes(np.loadtxt(folder / "volumes_8.csv")).add_map(sig=stress)


def bent_bar(counts: Sequence[int], element: str = "C3D8") -> Model:
    """Half of a bar in four-point bending to a stress of 100, by beam theory: spans 40 and 20,
    depth 3 along y, width 4. The set MIDDLE is its plane of symmetry."""
    model = box(counts, (20, 3, 4), element)
    x, y, _ = box_points(model).T
    model.nsets["MIDDLE"] = list(model.node_ids[model.coordinates[:, 0] == 20])
    return model.add_map(sig=np.outer(100 * np.minimum(x / 10, 1) * (1 - y / 1.5), diagonal(1)))
