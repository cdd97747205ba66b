#!/bin/sh
# Runs each long target of make on a tiny task, in a copy. Then it checks that every target which the
# manual names exists, and is run here or by .ci/run.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tools/checks/copy.sh "$work/tree"
cd "$work/tree"
unset MAKEFLAGS
tried=

try() {
    make -s -j"$(getconf _NPROCESSORS_ONLN)" "$@" >"$work/log" 2>&1 || { cat "$work/log"; echo "make $* failed"; exit 1; }
    echo "make $1 works"
    tried="$tried $1"
}

printf '[converge tiny]\ncase = cases/smooth.ini\ncells = 2,3\n' >tiny.ini
for suite in report nightly; do
    for step in "" -page -baseline; do
        try $suite$step SUITE=tiny.ini
    done
    PATH=$PWD/tests/support/slurm:$PATH try $suite-slurm SUITE=tiny.ini
done
try bench SIZES=2
try bench-steady CELLS='4 2 2'
try check-full ONLY=tests/unit/fem/quadrature.c
try mutants MISTAKES='chain rule' ONLY='tests/unit/formula/formulas.c tests/cli/manual.c'
try mutants-mechanical MUTATIONS=1 ONLY=tests/unit/fem/quadrature.c
try coverage ONLY=tests/unit/fem/quadrature.c COVERAGE=0.1 CFLAGS=-O0
try format SOURCES=ref/mhdref.h
try dist
try install PREFIX="$work/prefix"
try current-report SUITE=tiny.ini
try clean
[ ! -e build ] || { echo "make clean leaves $(ls -A build): add it to BUILT"; exit 1; }
tools/mutants/planted.sh --check

# These need DOLFINx, Slurm, and a second build.
tried="$tried check-fenicsx check-slurm check-kernels $(sed -n 's/^make //p' .ci/run | tr '\n' ' ')"
known=$(make -qp clean | sed -n 's/^\.PHONY://p')
for target in $(grep -rhoE '(^|`|&& )make( -[a-z0-9]+)* [a-z][a-z-]*( [A-Z]|`|$| &| +#)' README.md docs --include='*.md' |
    sed -E 's/.*make( -[a-z0-9]+)* ([a-z-]*).*/\2/' | sort -u); do
    case " $known " in *" $target "*) ;; *) echo "the manual names make $target, which does not exist"; exit 1 ;; esac
    case " $tried " in *" $target "*) ;; *) echo "nothing tries make $target"; exit 1 ;; esac
done
