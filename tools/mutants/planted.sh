#!/bin/sh
# Plants each mistake of mistakes.txt in turn, and writes WORK/mutants.csv: which suite catches it.
# A mistake in ref/fast/ must also make `mhdref run --verify` exit 1.
# usage: planted.sh WORK JOBS PATTERN   those whose names match
#        planted.sh --check             only that the text of each is still in its file
set -eu

mistakes() {
    grep -v '^#\|^$' tools/mutants/mistakes.txt |
        awk -F@ -v pattern="$1" -v fast="$(ls -d ref/fast 2>/dev/null)" '$1 ~ pattern && (fast || $2 !~ /^fast/)'
}

# Blanks and line ends count as one blank, so that the list survives reformatting.
plant() {
    OLD=$2 NEW=$3 awk '
        !/^#/ && !continued { gsub(/[ \t]+/, " "); sub(/^ /, ""); text = text $0 " "; next }
        { text = text (continued ? "" : "\n") $0 "\n"; continued = /\\$/ }
        END {
            at = index(text, ENVIRON["OLD"])
            if (!at) exit 1
            print substr(text, 1, at - 1) ENVIRON["NEW"] substr(text, at + length(ENVIRON["OLD"]))
        }' "$1"
}

mistakes "${3-}" | {
    lost=0
    while IFS='@' read -r name file old new slow; do
        plant "ref/$file" "$old" "$new" >/dev/null 2>&1 && continue
        echo "the text of \"$name\" is no longer in ref/$file" >&2
        lost=2
    done
    exit $lost
}
[ "$1" != --check ] || exit 0

mkdir -p "$1"
work=$(cd "$1" && pwd) jobs=$2
. tools/mutants/common.sh
prepare_copy
keep_clean

build/tests/all --jobs "$jobs" --out . $(chosen_tests | cut -d' ' -f2) >baseline.log || {
    grep ^FAILED baseline.log >&2
    echo "the tests fail without any mutation: see $work/tree/baseline.log" >&2
    exit 2
}
touch quick.txt slower.txt killers.txt
sort -t, -k4,4n tests.csv | awk -F, '$5 == "passed" && $4 < 3 { sub(/^cli$/, "unit", $1); print $1, $2 >($4 < 0.15 ? "quick.txt" : "slower.txt") }'

# Succeeds if a quick test of this suite fails. Those that caught the latest mistakes go first, and
# then the quickest. A second argument names another list of tests.
is_caught_by() {
    one_fails $(awk -v suite="$1" '$1 == suite { print $2 }' ${2:-named.txt killers.txt quick.txt}) || return 1
    others=$(grep -vxF "$1 $killer" killers.txt || true)
    printf '%s\n' "$1 $killer" "$others" >killers.txt
}

verify() {
    build/mhdref run "$@" --verify --overwrite --out verified >verify.log 2>&1
}

# A driven flow with sources and loads, and a closed box whose p and φ are free.
verify_small_cases() {
    verify cases/unsteady.ini --set scheme.dt=0.02 --set scheme.end=0.06 &&
        verify tests/data/cases/blob.ini --set "mesh.cells=2 2 2" --set boundary.flow=velocity \
            --set "boundary.velocity=sin(2*y + z + x), -sin(2*y + z + x)/2, 0.4*x*y" \
            --set boundary.electric=insulating
}

fails_to_verify() {
    verify_small_cases && return 1
    [ $? -eq 1 ] && grep -q 'does not verify' verify.log
}

verify_small_cases || { cat verify.log >&2; exit 2; }
echo "mistake,file,unit,charge,energy,mms,verify" | tee "$work/draft.csv"
mistakes "$3" | while IFS='@' read -r name file old new slow; do
    plant "clean/ref/$file" "$old" "$new" >"ref/$file" && build_mutant || {
        echo "cannot plant \"$name\": its text is not in ref/$file, or it does not compile" >&2
        exit 2
    }
    echo "$slow" >named.txt
    # Which tests are quick depends on the machine and its load, and the verdict must not.
    for list in "" slower.txt; do
        row=
        for suite in unit charge energy mms; do
            is_caught_by $suite $list && row=$row,caught || row=$row,
        done
        [ "$row" = ,,,, ] || break
    done
    row="$name,$file$row"
    case $file in
    fast/*) fails_to_verify </dev/null && row=$row,caught || row=$row,missed ;;
    *) row=$row, ;;
    esac
    restore "ref/$file"
    echo "$row" | tee -a "$work/draft.csv"
done
mv "$work/draft.csv" "$work/mutants.csv"
awk 'NR > 1 { all++; caught += /,caught/ && !/,missed$/ }
    END { print caught " of " all " mistakes were caught"; exit !all || caught < all }' "$work/mutants.csv"
