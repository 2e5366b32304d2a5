#!/usr/bin/env bash
# Builds zpost and runs the benchmarks. The arguments go to bench/run.py; try --help.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build test
cmake --preset test --log-level=WARNING
cmake --build build --parallel "$(nproc)"
/usr/bin/python3 bench/run.py "$@"
