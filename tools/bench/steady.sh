#!/bin/sh
# Times a steady flow with inertia and thin walls, beside Newton's method in FEniCSx if $PYTHON has
# DOLFINx, and writes BUILD/bench/steady.csv. It fails unless the two solutions agree.
# usage: steady.sh BUILD CELLS
set -eu
build=$1 out=$1/bench case=tools/bench/steady.ini cells="mesh.cells=$2"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
mkdir -p "$out"

peer() {
    "$build/mhdref" export $case --set "$1" --no-answers --out "$out/case" --overwrite >/dev/null 2>&1
    $PYTHON tools/adapters/fenicsx/steady.py "$out/case" "$out/samples.csv"
}

ours=$("$build/mhdref-measure" $case "$cells")
theirs=
if $PYTHON -c 'import dolfinx' 2>/dev/null; then
    peer "mesh.cells=2 2 2" >/dev/null # compiles its forms
    theirs=$(peer "$cells")
    "$build/mhdref" compare $case "$out/samples.csv" --set "$cells" --tolerance 1e-8
else
    echo "$PYTHON has no DOLFINx, so mhdref runs alone; docs/comparing.md tells how to get it" >&2
fi
printf 'mhdref,%s\nFEniCSx,%s\n' "$ours" "$theirs" | awk -F, '
    BEGIN { print "code,unknowns,processor seconds,peak MB,factorisations,times ours" }
    NR == 1 { ours = $5 }
    $2 { printf "%s,%d,%.1f,%.0f,%d,%.1f\n", $1, $2, $5, $6 / 1e6, $8, $5 / ours }' >"$out/steady.csv"
cat "$out/steady.csv"
