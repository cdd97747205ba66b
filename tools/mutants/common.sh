# What both kinds of mutation share. They work on a copy of the source in $work/tree, and run $jobs
# tests at a time.

# Only the mutated files are compiled, and compiling them well would take longer than the tests.
build_mutant() {
    make -s -j"$jobs" BUILD=build OPTIONS='-O1 -ffp-contract=off' LDFLAGS="-s ${LDFLAGS-}" "$@" build/tests/all build/mhdref build/libmhdref.so >build.log 2>&1
}

# Puts back a source file, and the objects that were made from the mutant.
restore() {
    for changed in "$1" $(find build/obj/ref -type f -newer clean/stamp); do
        cp -p "clean/$changed" "$changed"
    done
}

prepare_copy() {
    rm -rf "$work/tree"
    tools/checks/copy.sh "$work/tree"
    cd "$work/tree"
    unset MAKEFLAGS
    make -s -j"$jobs" BUILD=build test-programs >build.log 2>&1 || { cat build.log >&2; exit 2; }
}

keep_clean() {
    mkdir -p clean/build/obj
    cp -Rp ref clean/
    cp -Rp build/obj/ref clean/build/obj/
    touch clean/stamp
}

# Lists the tests to use, as "FILE NAME". Those left out run no scheme, or only take it as given.
chosen_tests() {
    build/tests/all --list ${ONLY-} |
        awk -v only="${ONLY-}" 'only || $1 !~ /^tests\/(oracle|unit\/(output|mesh|import)|cli)\// || $1 ~ /\/(posed_problem|resume|run|samples?)\.c/'
}

# Succeeds if one of these tests fails, and names it in $killer. The limit is on processor time, so
# that a busy machine catches nothing.
one_fails() {
    [ $# -gt 0 ] || return 1
    (ulimit -t 10; ulimit -v 4000000; exec build/tests/all --jobs "$jobs" --stop --verbose "$@") >tests.log 2>&1 </dev/null && return 1
    killer=$(sed -n 's/^FAILED [^ ]* \([^:]*\):.*/\1/p' tests.log | head -n 1)
    [ -n "$killer" ] || { cat tests.log >&2; exit 2; }
}
