#!/bin/sh
# Solves a ceramic bend bar, and compares its risks with beam theory. Usage: run.sh [FOLDER]
. "$(dirname -- "$0")/../common.sh"
cp "$here/bend_ccx.inp" "$here/bend.inp" "$here/ceramic.yaml" .
make_mesh bend
solve bend_ccx
zpost bend.inp --report
python3 "$here/compare.py" bend.json
