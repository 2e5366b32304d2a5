#!/bin/sh
# Solves the notched bar and calibrates the Beremin model. Usage: run.sh [FOLDER]
. "$(dirname -- "$0")/../common.sh"
cp "$here/bar_ccx.inp" "$here/calibration.inp" .
solve bar_ccx
zpost calibration.inp --report
