#!/usr/bin/env bash
# Installs what the build needs, builds zpost, and runs the notched-bar example.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/packages.sh build
cmake --preset release --log-level=WARNING
cmake --build build --parallel "$(nproc)"
build/bin/zpost examples/notched_bar/job.inp -o build/example
