"""Generates the inputs, runs each case in turn with its baseline, and prints a Markdown table."""
from __future__ import annotations

import argparse
import importlib
import sys
from pathlib import Path

BENCH = Path(__file__).resolve().parent
sys.path.insert(0, str(BENCH.parent / "tests"))

from harness import Case, Measurement, Workspace, measure  # noqa: E402
from support.runner import BUILD  # noqa: E402


def report(case: Case, found: Measurement) -> bool:
    """Prints the case's row, and returns whether it meets its target."""
    limits = [(found.ratio, case.at_most, ""), (found.megabytes, case.most_megabytes, " MB"),
              (found.seconds, case.most_seconds, " s")]
    stated = [(value, most, unit) for value, most, unit in limits
              if most is not None and most != float("inf")]
    met = all(value <= most for value, most, _ in stated)
    target = ", ".join(f"{most:.3g}{unit}" for _, most, unit in stated) or "none"
    print(f"| {case.name} | {found.ratio:.3g} | {target} | {found.seconds:.3g} | "
          f"{found.baseline_seconds:.3g} | {found.megabytes:.0f} | {'yes' if met else 'NO'} |",
          flush=True)
    return met


def main() -> int:
    groups = sorted(path.stem for path in (BENCH / "cases").glob("[a-z]*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*",
                        help=f"some of {', '.join(groups)}; by default all but large")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--scale", type=float, default=1.0, help="shrinks the inputs, as in 0.01")
    parser.add_argument("--folder", type=Path, default=BUILD / "bench-inputs")
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(groups):
        parser.error(f"unknown group {', '.join(unknown)}")
    workspace = Workspace(arguments.folder, arguments.scale)
    print("| Case | Ratio | At most | Seconds | Baseline, s | Peak MB | Met |\n" + "|---" * 7 + "|")
    met = [report(case, measure(case, arguments.repeats))
           for group in arguments.groups or [name for name in groups if name != "large"]
           for case in importlib.import_module(f"cases.{group}").cases(workspace)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
