"""Crack-orientation models by brute force, for comparison with ceramic_batdorf."""
from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .model import Array, matrices


@lru_cache
def sphere(count: int) -> Array:
    """Normals with equal shares of the sphere, on Fibonacci's spiral."""
    k = np.arange(count) + 0.5
    z, angle = 1 - 2 * k / count, np.pi * (1 + 5 ** 0.5) * k
    return np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z])


def circle(count: int) -> Array:
    """Normals in the plane of the first two axes."""
    angle = np.pi * (np.arange(count) + 0.5) / count
    return np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])


@dataclass
class Cracks:
    criterion: str = "normal_stress"
    shape: str = "griffith"
    nu: float = 0.25
    c: float = 0.82

    def effective(self, sn: Array, tau_squared: Array) -> Array:
        factor = {"griffith": 1, "penny": 2 / (2 - self.nu), "semicircular": 3.301 ** 0.5 / 2}
        t = factor[self.shape] * np.sqrt(np.maximum(tau_squared, 0))
        if self.criterion == "energy_release":
            stress = np.hypot(sn, t)
        else:
            weight = {"normal_stress": 0, "max_tensile": 1, "shetty": 2 / self.c}[self.criterion]
            stress = (sn + np.hypot(sn, weight * t)) / 2
        return np.where(sn > 0, stress, 0)

    def stresses(self, tensor: Array, normals: Array) -> Array:
        traction = normals @ matrices(tensor)
        sn = np.einsum("ij,ij->i", traction, normals)
        return self.effective(sn, np.einsum("ij,ij->i", traction, traction) - sn ** 2)

    def risk(self, strengths: Array, normals: Array, m: float) -> float:
        """From the strength, over sigma_u, that each normal needs."""
        tension = self.stresses(np.array([1.0, 0, 0, 0, 0, 0]), normals)
        return float(np.mean(strengths ** m) / np.mean(tension ** m))

    def meridians(self, s: Array, count: int) -> tuple[Array, Array]:
        """Effective stresses and weights for sorted principal stresses, by the midpoint rule in
        polar angles. The pole is the axis whose stress has a sign of its own. Each meridian ends
        where bisection finds its planes closed, so the error falls with the square of the step."""
        s, start = (s, 0) if s[1] <= 0 else (s[::-1], np.pi / 2)
        middles = (np.arange(count) + 0.5) / count
        azimuth = np.pi / 2 * middles[:, None]

        def stresses(polar: Array) -> tuple[Array, Array]:
            squares = [np.cos(polar) ** 2, (np.sin(polar) * np.cos(azimuth)) ** 2,
                       (np.sin(polar) * np.sin(azimuth)) ** 2]
            sn = sum(value * square for value, square in zip(s, squares))
            return sn, sum(value ** 2 * square for value, square in zip(s, squares)) - sn ** 2

        span = np.zeros((count, 1))
        for halving in range(1, 45):
            step = (np.pi / 2 - 2 * start) / 2 ** halving
            span += step * (stresses(start + span + step)[0] > 0)
        polar = start + span * middles
        return self.effective(*stresses(polar)), np.sin(polar) * abs(span) / count ** 2


def needed_strengths(stresses: Array, durations: Array, n: float, b: float | Array) -> Array:
    """For constant stages, with a row of effective stresses for each."""
    growth = np.cumsum(stresses ** n * (np.asarray(durations) / b)[:, None], axis=0)
    return np.asarray((stresses ** (n - 2) + growth).max(axis=0) ** (1 / (n - 2)))
