#!/usr/bin/env bash
# Checks the format and lints all sources. It needs the build folder of scripts/test.sh.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh lint
sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

sources '*.cpp' '*.hpp' '*.c' '*.h' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck
/usr/bin/python3 -m flake8
sources 'bench/*.py' 'scripts/*.py' 'examples/*.py' 'tests/support/*.py' |
  MYPYPATH=tests:bench xargs -0 /usr/bin/python3 -m mypy --strict

# Only one of Highway's instruction sets: the source is the same for all.
sources '*.cpp' | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build --quiet \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-ignored-optimization-argument \
  --extra-arg=-DHWY_COMPILE_ONLY_STATIC 2> >(grep -v 'warnings\? generated' >&2)
echo "Format and lint are clean."
