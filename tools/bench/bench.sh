#!/bin/sh
# Times the paper's first example, beside the FEniCSx adapter if $PYTHON has DOLFINx, and writes
# benchmark.csv and phases.csv to BUILD/bench.
# usage: bench.sh BUILD SIZES
set -eu
build=$1 out=$1/bench
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
mkdir -p "$out"
has_peer=yes
$PYTHON -c 'import dolfinx' 2>/dev/null || {
    has_peer=
    echo "$PYTHON has no DOLFINx, so mhdref runs alone; docs/comparing.md tells how to get it" >&2
}

peer() {
    "$build/mhdref" export cases/accuracy.ini --set "scheme.order=$1" --set "mesh.cells=$2 $2 $2" \
        --no-answers --out "$out/case" --overwrite >/dev/null
    $PYTHON tools/adapters/fenicsx/measure.py "$out/case"
}

{
    echo "machine,$("$build/mhdref-measure" machine)"
    for order in 1 2; do
        [ -z "$has_peer" ] || peer $order 2 >/dev/null # compiles its forms
        for n in $2; do
            echo "k = $order on $n³" >&2
            echo "mhdref,$order,$n,$("$build/mhdref-measure" cases/accuracy.ini "scheme.order=$order" "mesh.cells=$n $n $n")"
            if [ -n "$has_peer" ] && [ "$n" -le 8 ]; then
                echo "FEniCSx,$order,$n,$(peer $order "$n")"
            fi
        done
    done
} >"$out/raw.csv"
awk -F, -v out="$out" -f tools/bench/tables.awk "$out/raw.csv"
for table in benchmark phases; do
    echo
    awk -F, '
        NR == FNR { for (i = 1; i <= NF; i++) if (length($i) > width[i]) width[i] = length($i); next }
        { for (i = 1; i <= NF; i++) printf "%-" width[i] + 2 "s", $i; print "" }' "$out/$table.csv" "$out/$table.csv"
done
