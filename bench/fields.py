"""The model that the cases share."""
from __future__ import annotations

import numpy as np

from support.model import Increment, Model, box

WEIBULL = "*model_coef V0 1 m 21.7 sigma_u 2000"


def cube(points: float, maps: int) -> Model:
    """C3D8 bricks with about that many points, and random stresses that grow from map to map.

    Every point has yielded, so that no work can be skipped. To save memory, a large model has at
    most ten distinct maps, which repeat.
    """
    side = max(2, round((points / 8) ** (1 / 3)))
    model = box((side,) * 3, (100.0,) * 3)
    rng = np.random.default_rng(1)
    stress = rng.normal(0, 100, (model.value_count, 6)) + [800, 300, 100, 0, 0, 0]
    strain = stress * 1e-5
    cumulated = rng.uniform(0.01, 0.02, model.value_count)
    levels = np.linspace(0.5, 1, min(maps, 10))
    states = [{"sig": level * stress, "ep": strain, "epcum": level * cumulated} for level in levels]
    model.maps = [Increment(k + 1.0, states[k % len(states)]) for k in range(maps)]
    return model
