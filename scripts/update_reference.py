"""Rewrites the tables of options in docs/ from the processes' own declarations."""
from __future__ import annotations

import re
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKED = re.compile(r"<!-- reference: (\w+) -->\n.*?<!-- end -->", re.DOTALL)


def updated(page: str, zpost: Path) -> str:
    def reference(match: re.Match[str]) -> str:
        tables = subprocess.check_output([zpost, "help", match[1], "--markdown"], encoding="utf-8")
        return f"<!-- reference: {match[1]} -->\n{tables}<!-- end -->"
    return MARKED.sub(reference, page)


if __name__ == "__main__":
    program = Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS.parent / "build" / "bin" / "zpost"
    for path in DOCS.rglob("*.md"):
        path.write_text(updated(path.read_text(encoding="utf-8"), program), encoding="utf-8")
