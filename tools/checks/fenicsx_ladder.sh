#!/bin/sh
# Takes the FEniCSx adapter up the ladder through `export` and `compare` alone. Then it plants the
# tutorial's mistake in a copy, which the oracle must name.
# usage: fenicsx_ladder.sh BUILD
set -eu
mhdref=$1/mhdref work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for case in cases/ladder/*.ini; do
    name=$work/$(basename "$case" .ini)
    "$mhdref" export "$case" --no-answers --out "$name" >/dev/null
    $PYTHON tools/adapters/fenicsx/run.py "$name" "$name-theirs"
    "$mhdref" compare "$case" "$name-theirs/samples.csv" >"$work/log" &&
        "$mhdref" audit "$name-theirs/history.csv" >"$work/log" || { cat "$work/log"; exit 1; }
    echo "$case: match"
done
cp -R tools/adapters/fenicsx "$work/wrong"
sed 's/- c.alpha \* inner(cross(j/+ c.alpha * inner(cross(j/' tools/adapters/fenicsx/forms.py >"$work/wrong/forms.py"
$PYTHON "$work/wrong/run.py" "$work/05-lorentz" "$work/planted"
"$mhdref" compare cases/ladder/05-lorentz.ini "$work/planted/samples.csv" | grep 'diagnosis lorentz-sign'
