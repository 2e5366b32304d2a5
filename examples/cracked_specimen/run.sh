#!/bin/sh
# Calibrates on the notched bar, then predicts a cracked specimen. Usage: run.sh [FOLDER]
. "$(dirname -- "$0")/../common.sh"
"$here/../notched_bar/run.sh" .
cp "$here/crack_ccx.inp" "$here/prediction.inp" .
sed -n '/^\*SOLID SECTION/q; /^\*MATERIAL/,$p' bar_ccx.inp >steel.inc
make_mesh crack
solve crack_ccx
zpost prediction.inp --report
