#!/bin/sh
# Changes one operator at a time, at random places in the numerical code, and runs the tests that
# execute that line. WORK/verdicts.txt gets a line for each mutant, file@number@line@verdict:
#   caught by TEST
#   same code       the compiler makes the same object of it
#   only the cost   the tests' runs give the same fields, ledgers, walls' numbers and messages to
#                   1e-9, but with other last bits, iterations, factorisations or memory
#   no difference   not even those differ. The change may be harmless, or untested: read it
#   other results   a run differs, and no test minds
#   not executed
# usage: mechanical.sh WORK JOBS COUNT SEED
# MUTATE names other files to change. AGAIN names a part of an earlier verdicts.txt, to try again.
set -eu
mkdir -p "$1"
work=$(cd "$1" && pwd) jobs=$2

# The tests of one mutant may execute this many lines in all, which takes some seconds. Unlike a
# time, the count is the same on every machine and under any load.
BUDGET=${BUDGET:-2e10}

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

# Writes a row to map/FILE for each test that enters FILE: its name, its file, the count of all
# lines that it executes, and the numbers of those in FILE. A line without code goes with the one
# above it, or with the whole file if it is outside the functions.
map_tests() {
    touch $files
    build_mutant OPTIONS='-O1 -ffp-contract=off --coverage' || { cat build.log >&2; exit 2; }
    mkdir -p $(dirname $(printf 'map/%s ' $files))
    touch $(printf 'map/%s ' $files)
    chosen_tests | while read -r source name; do
        find build/obj/ref -name '*.gcda' -delete
        build/tests/all --verbose "$name" >>baseline.log </dev/null || {
            echo "$name fails without any mutation, and is left out: see $work/tree/baseline.log" >&2
            continue
        }
        ${GCOV:-gcov} -t $(find build/obj/ref -name '*.gcda') 2>/dev/null | awk -F: -v test="$name $source" '
            $3 == "Source" && $2 == 0 { file = $4; executed = 1; next }
            $1 ~ /[0-9#]/ { executed = $1 + 0 > 0; cost += $1; if (executed) entered[file] }
            executed { lines[file] = lines[file] " " $2 + 0 }
            $3 == "}" { executed = 1 }
            END { for (file in entered) if (file ~ /\.c$/) print test, cost lines[file] >>("map/" file) }'
    done
    find build/obj/ref -name '*.gc??' -delete
}

# The tests that execute line $2 of file $1, as far as the budget goes. First come those that have
# caught a mutant of this file, then those in a file or folder of the same name, then the cheapest.
tests_of_line() {
    awk -v file="$1" -v number="$2" '
        BEGIN { count = split(file, part, /[\/.]/); namesake = "[/_](" part[count - 2] "|" part[count - 1] ")[._]" }
        FILENAME ~ /verdicts/ { if (index($0, file "@") == 1) caught[$NF]; next }
        { for (i = 4; i <= NF; i++) if ($i == number) print ($1 in caught ? 0 : $2 ~ namesake ? 1 : 2), $3, $1 }
        ' "$work/verdicts.txt" "map/$1" | sort -k1,1n -k2,2g |
        awk -v left="$BUDGET" '$2 <= left { left -= $2; print $3 }'
}

# Compares the notes "TEST: result NUMBER …" and "TEST: cost …" of tests/support/trial.c with those of
# the clean code.
compare_results() {
    awk '
        $2 != "result" && $2 != "cost" { next }
        { key = $1 (++seen[FILENAME, $1]); whole = $0; value = $3; $3 = "" }
        FILENAME == "baseline.log" { line[key] = whole; number[key] = value; text[key] = $0; next }
        line[key] == whole { next }
        { differs = 1 }
        $2 == "result" && (text[key] != $0 || !((value - number[key])^2 <= 1e-18 * value^2)) { matters = 1 }
        END { print matters ? "other results" : differs ? "only the cost" : "no difference" }' baseline.log tests.log
}

verdict() {
    object=build/obj/${1%.c}.o
    tests=$(tests_of_line "$1" "$2")
    if one_fails $tests; then
        echo "caught by $killer"
        return
    fi
    cp "$object" mutant.o
    cp "clean/$1" "$1"
    build_mutant
    if cmp -s "$object" mutant.o; then echo "same code"; elif [ -n "$tests" ]; then compare_results; else echo "not executed"; fi
}

if [ -n "${AGAIN-}" ]; then cut -d@ -f1-3 "$AGAIN"; else draw_mutations "$4"; fi >"$work/mutations.txt"
. tools/mutants/common.sh
prepare_copy
map_tests
# Without fused multiplications, which GCC's vectoriser also makes, optimising changes no bit.
touch $files
build_mutant OPTIONS='-O2 -ffp-contract=off -fno-tree-slp-vectorize'
keep_clean

: >"$work/verdicts.txt"
tried=0
while [ "$tried" -lt "$3" ] && IFS='@' read -r file number line; do
    LINE=$line awk -v number="$number" 'FNR == number { $0 = ENVIRON["LINE"] } 1' "clean/$file" >"$file"
    if build_mutant; then
        tried=$((tried + 1))
        found=$(verdict "$file" "$number")
        printf '%s\n' "$file@$number@$line@$found" | tee -a "$work/verdicts.txt" | grep -v '@caught by' || true
    fi
    restore "$file"
done <"$work/mutations.txt"
awk -F@ '
    { sub(/ by .*/, "", $4); count[$4]++ }
    END {
        for (kind in count) print count[kind], kind
        print count["caught"] + 0 " of " NR " mutants were caught"
        exit !NR
    }' "$work/verdicts.txt"
