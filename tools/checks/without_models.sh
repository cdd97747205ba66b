#!/bin/sh
# Takes each model out of a copy, by its files and its line in the list. Then every small ready case
# must give the same numbers as before, or be refused for a key or a word that is gone.
# usage: without_models.sh MHDREF
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tools/checks/copy.sh "$work/tree"
list=ref/beyond/models.c

run() {
    "$1" run "$2" --out "$3" --overwrite --set output.every=0 >"$work/log" 2>&1
}

for case in cases/ladder/*.ini; do
    run "$1" "$case" "$work/$(basename "$case")"
done
for model in $(sed -n 's/^ *LIST(\([A-Z_]*\)).*/\1/p' $list); do
    rm -r "$work/tree/ref/beyond/$(echo "$model" | tr '[:upper:]' '[:lower:]')"*
    grep -v "LIST($model)" $list >"$work/tree/$list"
    make -s -C "$work/tree" BUILD=build build/mhdref
    refused=0
    for case in cases/ladder/*.ini; do
        if run "$work/tree/build/mhdref" "$case" "$work/without"; then
            # That model alone changes a default: the paper's last wall wins on an edge.
            [ "$model" = SHARED_EDGES ] ||
                cmp "$work/without/history.csv" "$work/$(basename "$case")/history.csv"
        else
            grep -Eq 'unknown (key|section)|" is not ' "$work/log" || { cat "$work/log"; exit 1; }
            refused=$((refused + 1))
        fi
    done
    [ $refused -gt 0 ] || { echo "no case needs $model"; exit 1; }
    echo "without $model, $refused cases are refused and the others run"
    cp -Rp ref/beyond "$work/tree/ref"
done
