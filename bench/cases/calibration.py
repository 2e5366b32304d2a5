"""A calibration against one run of beremin over the same file, and the sample-size simulation."""
from __future__ import annotations

import numpy as np

from cases.abaqus import ZPOST, beremin, cube_fil
from harness import Case, Command, Workspace


def fit(workspace: Workspace, count: int) -> Command:
    strengths = 500 * np.random.default_rng(1).weibull(12, count)
    sample = workspace.file(f"strengths-{count}.txt", lambda path: np.savetxt(path, strengths))
    return [ZPOST, "fit", sample, "-j", 2]


def cases(workspace: Workspace) -> list[Case]:
    results = cube_fil(workspace)
    loads = " ".join(f"{load:.4f}" for load in np.linspace(1.1, 9.9, 50))
    calibration = workspace.job(
        "calibration", f'**open "{results.name}"\n**load time\n'
                       f"**process weibull_fit *model_coef V0 1 *fractures {loads}\n")
    return [
        Case("Calibrating 50 fractures, against `beremin`", calibration,
             beremin(workspace, results), 3),
        *(Case(f"`zpost fit` of {count} strengths, against `zpost --version`",
               fit(workspace, count), [ZPOST, "--version"], float("inf"), most_seconds=0.5)
          for count in (5, 10000))]
