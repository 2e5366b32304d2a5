"""What a benchmark case is, and how it is measured."""
from __future__ import annotations

import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Literal, Sequence

from support.runner import BUILD

Command = Sequence[object]


@dataclass
class Case:
    """`command` against `baseline`: the ratio of their times, or of their peak memory."""
    name: str
    command: Command
    baseline: Command
    at_most: float
    compare: Literal["time", "memory"] = "time"
    # The programs print the seconds of their own inner loop, which replace the wall time.
    self_timed: bool = False
    most_megabytes: float | None = None
    most_seconds: float | None = None


@dataclass
class Measurement:
    ratio: float
    seconds: float
    baseline_seconds: float
    megabytes: float


class Workspace:
    """A folder of generated inputs. `scale` shrinks them, for a quick try of the cases."""

    def __init__(self, folder: Path, scale: float) -> None:
        self.folder = folder / f"scale-{scale:g}"
        self.scale = scale
        self.folder.mkdir(parents=True, exist_ok=True)

    def file(self, name: str, write: Callable[[Path], object]) -> Path:
        """Calls `write` unless an earlier run has completed this input."""
        path = self.folder / name
        done = self.folder / (name + ".done")
        if not done.exists():
            write(path)
            done.touch()
        return path

    def job(self, name: str, deck: str, threads: int = 2) -> Command:
        path = self.folder / f"{name}.inp"
        path.write_text(deck, encoding="utf-8")
        return [BUILD / "bin" / "zpost", path, "-q", "-j", threads]


def run_once(command: Command, self_timed: bool) -> tuple[float, float]:
    """Seconds and peak megabytes. GNU time is in between, as a child of Python would inherit
    Python's own peak."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *map(str, command)], text=True, check=False,
                          stdout=subprocess.PIPE if self_timed else subprocess.DEVNULL,
                          stderr=subprocess.PIPE, env={**os.environ, "LC_ALL": "C"})
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    if self_timed:
        seconds = float(done.stdout.split()[0])
    return seconds, int(done.stderr.split()[-1]) * 1024 / 1e6


def measure(case: Case, repeats: int) -> Measurement:
    """Runs the two in turn, after a round that fills the page cache, and takes medians."""
    rounds = [(run_once(case.command, case.self_timed), run_once(case.baseline, case.self_timed))
              for _ in range(repeats + 1)][1:]
    quantity = 0 if case.compare == "time" else 1
    return Measurement(statistics.median(own[quantity] / base[quantity] for own, base in rounds),
                       statistics.median(own[0] for own, _ in rounds),
                       statistics.median(base[0] for _, base in rounds),
                       max(own[1] for own, _ in rounds))
