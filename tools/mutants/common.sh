# What both kinds of mutation share. They work on a copy of the source in $work/tree, with the tests
# that take under QUICK seconds there; $jobs run at a time.
quick=${QUICK:-0.15}

# Only the mutated files are compiled, and compiling them well would take longer than the tests.
build_mutant() {
    make -s -j"$jobs" BUILD=build OPTIONS=-O1 LDFLAGS="-s ${LDFLAGS-}" "$@" >build.log 2>&1
}

# Puts back a source file, and the objects that were made from the mutant.
restore() {
    for changed in "$1" $(find build/obj/ref -type f -newer clean/stamp); do
        cp -p "clean/$changed" "$changed"
    done
}

# These tests run no scheme, or only take it as given.
LEFT_OUT='tests/(cli/[^p]|oracle/|unit/(output|mesh|import)/)'

prepare_copy() {
    rm -rf "$work/tree"
    tools/checks/copy.sh "$work/tree"
    cd "$work/tree"
    unset MAKEFLAGS
    make -s -j"$jobs" BUILD=build test-programs >build.log 2>&1 || { cat build.log >&2; exit 2; }
    mkdir -p clean/build/obj
    cp -Rp ref clean/
    cp -Rp build/obj/ref clean/build/obj/
    touch clean/stamp named.txt killers.txt
    chosen=${ONLY:-$(build/tests/all --list | awk -v out="$LEFT_OUT" '$1 !~ out { print $2 }')}
    build/tests/all --jobs "$jobs" --out . $chosen >baseline.log || {
        grep ^FAILED baseline.log >&2
        echo "the tests fail without any mutation: see $work/tree/baseline.log" >&2
        exit 2
    }
    touch quick.txt slower.txt
    sort -t, -k4,4n tests.csv | awk -F, -v quick="$quick" '
        $5 == "passed" && $4 < 3 { print $1, $2 >($4 < quick ? "quick.txt" : "slower.txt") }'
}

# Succeeds if a quick test of the suites that match this pattern fails, and names it in $killer.
# Those that caught the latest mutants go first, and then the quickest. The limit is on processor
# time, so that a busy machine catches nothing. A second argument names another list of tests.
is_caught_by() {
    for list in ${2:-named.txt killers.txt quick.txt}; do
        names=$(awk -v suites="$1" '$1 ~ suites { print $2 }' $list)
        [ -n "$names" ] || continue
        (ulimit -t 10; ulimit -v 4000000; exec build/tests/all --jobs "$jobs" --stop $names) >tests.log 2>&1 && continue
        killer=$(sed -n 's/^FAILED \([^:]*\):.*/\1/p' tests.log | head -n 1)
        [ -n "$killer" ] || { cat tests.log >&2; exit 2; }
        others=$(grep -vxF "$killer" killers.txt || true)
        printf '%s\n' "$killer" "$others" >killers.txt
        return 0
    done
    return 1
}
