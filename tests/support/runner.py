"""Runs the programs as a user would."""
from __future__ import annotations

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("ZPOST_BUILD", ROOT / "build")).resolve()
BAR = ROOT / "examples" / "notched_bar" / "bar.fil"


@dataclass
class Run:
    status: int
    out: str
    err: str
    json: Any = None

    def table(self, name: str = "main", process: int = -1) -> Any:
        return self.json["processes"][process]["tables"][name]

    def scalars(self, process: int = -1) -> Any:
        return self.json["processes"][process]["scalars"]

    def warned(self, *words: str) -> bool:
        """Whether one warning has all the words."""
        return any(all(word in text for word in words) for text in self.json["warnings"])


class Zpost:
    """Works in one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.launcher: list[str] = []
        self.messages: list[str] = []

    def call(self, *arguments: object, program: str = "zpost",
             env: dict[str, str] | None = None) -> Run:
        done = subprocess.run([*self.launcher, str(BUILD / "bin" / program), *map(str, arguments)],
                              cwd=self.folder, env={**os.environ, **(env or {})}, timeout=300,
                              capture_output=True, encoding="utf-8", errors="replace", check=False)
        assert done.returncode in (0, 1, 2) and "Sanitizer" not in done.stderr, done.stderr
        self.messages.append(done.stderr)
        return Run(done.returncode, done.stdout, done.stderr)

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def run(self, deck: str, *arguments: object, env: dict[str, str] | None = None) -> Run:
        """Runs the deck as job.inp, which must succeed. It finds job.fil by itself."""
        run = self.call(self.write("job.inp", deck).name, *arguments, env=env)
        assert run.status == 0, run.err
        run.json = json.loads((self.folder / "job.json").read_text(encoding="utf-8"))
        return run

    def error(self, deck: str, *arguments: object) -> str:
        """Runs a deck that must fail with status 1, and returns its message."""
        run = self.call(self.write("job.inp", deck).name, *arguments)
        assert run.status == 1, run.out + run.err
        return run.err

    def info(self, results: object) -> Any:
        run = self.call("info", results, "--json")
        assert run.status == 0, run.err
        return json.loads(run.out)

    def values(self, results: object, *names: str, options: str = "") -> dict[str, list[float]]:
        """The columns that `format` writes: map, time, element and point (or node), `names`."""
        self.run(f'**open "{results}"\n{options}\n'
                 f'**process format *list_var {" ".join(names)} *file values.csv')
        heading, *rows = (self.folder / "values.csv").read_text(encoding="utf-8").splitlines()
        cells = [[float(cell or "nan") for cell in row.split(",")] for row in rows]
        return {name: [row[k] for row in cells] for k, name in enumerate(heading.split(","))}
