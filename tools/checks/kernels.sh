#!/bin/sh
# Runs `make check` with each of OpenBLAS's x86-64 kernels that this processor can run, and then with
# a build that is tuned to no processor. No test may hang on the last bits, in which they differ.
# usage: kernels.sh BUILD
set -eu
build=$1
failed=

try() {
    name=$1
    shift
    if "$@" >"$build/kernels/$name.log" 2>&1; then result=; else result=" FAILED, see $build/kernels/$name.log:" failed=yes; fi
    echo "$name:$result $(grep -E '^[0-9]+ passed' "$build/kernels/$name.log")"
}

mkdir -p "$build/kernels"
# Each with the instructions that it needs, as /proc/cpuinfo names them.
for pair in Prescott:pni Core2:ssse3 Nehalem:sse4_2 Sandybridge:avx Haswell:avx2 Zen:avx2 \
    SkylakeX:avx512vl Cooperlake:avx512_bf16; do
    kernel=${pair%:*}
    if ! grep -qw "${pair#*:}" /proc/cpuinfo; then
        echo "$kernel: left out, as this processor lacks ${pair#*:}"
    elif ! OPENBLAS_VERBOSE=2 OPENBLAS_CORETYPE=$kernel "$build/mhdref" --version 2>&1 | grep -qx "Core: $kernel"; then
        echo "$kernel: left out, as this OpenBLAS does not take it"
    else
        try "$kernel" env OPENBLAS_CORETYPE="$kernel" make -s check
    fi
done
try untuned make -s check BUILD="$build/untuned" ARCH=
[ -z "$failed" ]
