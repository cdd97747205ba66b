#!/bin/sh
# Takes the FEniCSx adapter up the paper's rungs, and audits its histories. Then it plants two mistakes
# in copies: the tutorial's, which the oracle must name, and one on no list, whose weight it must fit.
# usage: fenicsx_ladder.sh BUILD
set -eu
mhdref=$1/mhdref work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# shellcheck disable=SC2086 # PYTHON may be a command of several words
climb() { folder=$1 && shift && "$mhdref" climb --to 19 "$@" -- $PYTHON "$folder/run.py"; }

climb tools/adapters/fenicsx --out "$work/right"
for history in "$work"/right/*/theirs-*/history.csv; do
    "$mhdref" audit "$history" >"$work/log" || { cat "$work/log"; exit 1; }
done

# Under 1 MPa and 230 V, its rounding must lie within the floors that we measure.
"$mhdref" export tests/data/cases/pressurised-duct.ini --out "$work/duct" --set mesh.warp= \
    --set scheme.steady=no --set scheme.dt=100 --set scheme.end=300 --set 'boundary ymin ymax.potential=230'
$PYTHON -B tools/adapters/fenicsx/run.py "$work/duct" "$work/theirs"
"$mhdref" compare "$work/duct/case.ini" "$work"/theirs/samples*.csv

cp -R tools/adapters/fenicsx "$work/wrong"
plant() { sed "s/- c.alpha \* inner(cross(j/$1 c.alpha * inner(cross(j/" tools/adapters/fenicsx/forms.py >"$work/wrong/forms.py"; }
plant +
climb "$work/wrong" --from 4 | grep 'diagnosis lorentz-sign'
plant '- 1.02 *'
climb "$work/wrong" --from 5 | grep 'It holds with the term lorentz times 1.02;'
