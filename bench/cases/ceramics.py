"""ceramic_pia against weibull, and ceramic_batdorf against a plain loop over directions."""
from __future__ import annotations

from pathlib import Path

from cases.abaqus import cube_fil, small_fils
from fields import WEIBULL
from harness import Case, Command, Workspace
from support.runner import BUILD

PIA = f"ceramic_pia {WEIBULL} nu 0.25 strength_ratio 5 n 30 *durations 1000"


def job(workspace: Workspace, results: Path, process: str) -> Command:
    return workspace.job(f"{process.split()[0]}-{results.stem}",
                         f'**open "{results.name}"\n**process {process}\n')


def cases(workspace: Workspace) -> list[Case]:
    large = cube_fil(workspace)
    small, long = small_fils(workspace)
    program = BUILD / "bench" / "orientation_bench"
    tensors = round(1e5 * workspace.scale)
    return [
        Case("`ceramic_pia`, three hypotheses with lifetime, against `weibull`",
             job(workspace, large, PIA), job(workspace, large, f"weibull {WEIBULL}"), 3),
        Case("`ceramic_pia` with 10 times the maps, memory", job(workspace, long, PIA),
             job(workspace, small, PIA), 1.05, "memory"),
        *(Case(f"Mean over cracks (`shetty`, penny, m = {m}), against 121 x 121 directions",
               [program, "zpost", tensors, m], [program, "plain", tensors, m], 1 / 100,
               self_timed=True) for m in (10, 50)),
    ]
