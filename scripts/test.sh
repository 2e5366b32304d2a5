#!/usr/bin/env bash
# Installs what the tests need, builds zpost, and runs them. With --sanitize, that is done under
# the address and undefined-behaviour sanitizers. Further arguments go to pytest.
# ZPOST_SAMPLES may name a folder of other people's result files; without it their tests skip.
set -euo pipefail
cd "$(dirname "$0")/.."

preset="test"
export ZPOST_BUILD=$PWD/build
selection=()
scripts/packages.sh build test
if [[ ${1:-} == --sanitize ]]; then
  shift
  scripts/packages.sh lint
  preset=sanitize
  ZPOST_BUILD=$PWD/build-sanitize
  # Else LeakSanitizer 14 now and then crashes on a loaded library's thread-local storage.
  export ASAN_OPTIONS=intercept_tls_get_addr=0
  selection=(-m "not toolchain and not unsanitized")
fi

cmake --preset "$preset" --log-level=WARNING
cmake --build "$ZPOST_BUILD" --parallel "$(nproc)"
ctest --test-dir "$ZPOST_BUILD" --output-on-failure
# Debian's own Python is the one that sees Debian's packages.
/usr/bin/python3 -m pytest -q -rs --numprocesses "$(nproc)" "${selection[@]}" "$@"
