"""The plugins of tests/plugins, and building plugins as a user does."""
from __future__ import annotations

import os
import subprocess
from pathlib import Path

from .runner import BUILD

TEST_PLUGINS = BUILD / "tests" / "plugins"


def call(*command: object, cwd: Path, env: dict[str, str] | None = None) -> str:
    """Runs a command that must succeed, and returns what it printed."""
    done = subprocess.run(list(map(str, command)), cwd=cwd, env={**os.environ, **(env or {})},
                          capture_output=True, encoding="utf-8", timeout=600, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def install(prefix: Path) -> Path:
    """Installs the build under another name, then moves it to `prefix`."""
    first = prefix.with_name("before_the_move")
    call("cmake", "--install", BUILD, "--prefix", first, cwd=prefix.parent)
    return first.rename(prefix)


def build(source: Path, folder: Path, *flags: str) -> None:
    """Warnings are errors, as they may be for a user."""
    call("cmake", "-S", source, "-B", folder, *flags, cwd=source,
         env={"CXXFLAGS": "-Wall -Wextra -Wpedantic -Wshadow -Werror"})
    call("cmake", "--build", folder, cwd=source)
