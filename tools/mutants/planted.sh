#!/bin/sh
# Plants each mistake of mistakes.txt in turn, and writes WORK/mutants.csv: which suite catches it.
# usage: planted.sh WORK JOBS
set -eu
mkdir -p "$1"
work=$(cd "$1" && pwd) jobs=$2 quick=0.15
. tools/mutants/common.sh
prepare_copy

# Blanks and line ends count as one blank, so that the list survives reformatting.
plant() {
    OLD=$2 NEW=$3 awk '
        !/^#/ { gsub(/[ \t]+/, " "); sub(/^ /, ""); text = text $0 " "; next }
        { text = text "\n" $0 "\n" }
        END {
            at = index(text, ENVIRON["OLD"])
            if (!at) exit 1
            print substr(text, 1, at - 1) ENVIRON["NEW"] substr(text, at + length(ENVIRON["OLD"]))
        }' "clean/$1" >"$1"
}

echo "mistake,file,unit,charge,energy,mms" | tee "$work/draft.csv"
grep -v '^#\|^$' tools/mutants/mistakes.txt | while IFS='@' read -r name file old new; do
    plant "ref/$file" "$old" "$new" && build_copy || {
        echo "cannot plant \"$name\": its text is not in ref/$file, or it does not compile" >&2
        exit 2
    }
    row="$name,$file"
    for suite in unit charge energy mms; do
        is_caught_by $suite </dev/null && row=$row,caught || row=$row,
    done
    cp "clean/ref/$file" "ref/$file"
    echo "$row" | tee -a "$work/draft.csv"
done
mv "$work/draft.csv" "$work/mutants.csv"
awk 'NR > 1 { all++; caught += /,caught/ } END { print caught " of " all " mistakes were caught"; exit caught < all }' "$work/mutants.csv"
