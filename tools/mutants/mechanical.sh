#!/bin/sh
# Changes one operator at a time, at random places in the numerical code. WORK/caught.txt names the
# test that failed on each change, and WORK/survivors.txt lists those that no quick test notices.
# Read them: many change only the speed.
# usage: mechanical.sh WORK JOBS COUNT SEED
# MUTATE names other files to change. AGAIN names an earlier list of survivors, to try those alone.
set -eu
mkdir -p "$1"
work=$(cd "$1" && pwd) jobs=$2

files=${MUTATE:-$(find ref/scheme ref/beyond ref/engine ref/fast ref/run ref/fem ref/linalg ref/problem/manufactured.c \
    ref/formula/derivative.c -name '*.c' 2>/dev/null | grep -v 'orbits\|blas' | sort)}

# Each line is file@number@the changed line.
draw_mutations() {
    awk -v seed="$1" '
    BEGIN {
        srand(seed)
        pairs = split(" + @ - @ - @ + @ * @ / @ / @ * @ += @ -= @ -= @ += @ < @ > @ > @ < @ <= @ > @ >= @ < @" \
            " == @ != @ != @ == @ && @ || @ || @ && @(-@(@, -@, @= -@= @fabs(@(@fmin(@fmax(@fmax(@fmin(@" \
            "vec3_add(@vec3_sub(@vec3_sub(@vec3_add(@_apply_transposed(@_apply(@_apply(@_apply_transposed(", word, "@")
    }
    /^ *(#|\/\*|\*)|"|for \(|ALLOCATE|GROW|cost/ { next }
    {
        code = $0
        sub(/\/\*.*/, "", code)
        for (p = 1; p < pairs; p += 2)
            for (at = 0; step = index(substr(code, at + 1), word[p]);) {
                at += step
                printf "%.9f@%s@%d@%s\n", rand(), FILENAME, FNR, substr($0, 1, at - 1) word[p + 1] substr($0, at + length(word[p]))
            }
    }' $files | sort -n | cut -d@ -f2-
}

if [ -n "${AGAIN-}" ]; then cat "$AGAIN"; else draw_mutations "$4"; fi >"$work/mutations.txt"
. tools/mutants/common.sh
prepare_copy

: >"$work/caught.txt"
: >"$work/survivors.txt"
tried=0
while [ "$tried" -lt "$3" ] && IFS='@' read -r file number line; do
    LINE=$line awk -v number="$number" 'FNR == number { $0 = ENVIRON["LINE"] } 1' "clean/$file" >"$file"
    if build_mutant build/tests/all; then
        tried=$((tried + 1))
        if is_caught_by . </dev/null; then
            printf '%s\n' "$file@$number@$line@$killer" >>"$work/caught.txt"
        else
            printf '%s\n' "$file@$number@$line" | tee -a "$work/survivors.txt"
        fi
    fi
    restore "$file"
done <"$work/mutations.txt"
echo "$(wc -l <"$work/caught.txt") of $tried mutations were caught"
[ "$tried" -gt 0 ]
