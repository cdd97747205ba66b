#!/bin/sh
# Builds and installs the tarball outside the checkout, and uses all that it installs.
# usage: install.sh TARBALL
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tar -xzf "$1" -C "$work"
cd "$work"
prefix=$work/prefix
make -s -C mhdref-* install BUILD=build CFLAGS=-O1 PREFIX="$prefix" DESTDIR="$work/stage"
mv "$work/stage$prefix" "$prefix"
mv mhdref-*/tools/python python
rm -rf mhdref-*

export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
case=$prefix/share/mhdref/cases/free-blob.ini examples=$prefix/share/doc/mhdref/examples
"$prefix/bin/mhdref" run "$prefix/share/mhdref/cases/pipe.ini" >/dev/null
cc "$examples/step_case.c" $(pkg-config --cflags --libs mhdref) -o shared
cc "$examples/step_case.c" $(pkg-config --cflags mhdref) "$prefix/lib/libmhdref.a" $(pkg-config --static --libs mhdref) -o static
# GSL's own CBLAS comes first here, and must not serve us.
cc "$examples/step_case.c" -Wl,--no-as-needed $(pkg-config --cflags --libs gsl mhdref) -o with-gsl
LD_BIND_NOW=1 LD_DEBUG=bindings ./with-gsl "$case" 2>&1 | grep 'binding file [^ ]*libmhdref' >bindings
if grep gslcblas bindings || ! grep -q 'libopenblas.*dgemm' bindings; then
    echo "OpenBLAS must serve the library, whatever the host links first" >&2
    exit 1
fi
export PYTHONPATH="$work/python" MHDREF_LIBRARY="$prefix/lib/libmhdref.so"
for program in ./shared ./static ./with-gsl "python3 $examples/step_case.py"; do
    # The independent code's kinetic energy at step 1.
    $program "$case" | grep -x '0.02 0.228645' >/dev/null
done
"$prefix/bin/mhdref" climb -- false 2>&1 | grep 'stopped at 01-stokes.ini: false ended' >/dev/null
test -s "$prefix/share/man/man1/mhdref.1"
if { nm -D --defined-only "$prefix/lib/libmhdref.so"; nm -g --defined-only "$prefix/lib/libmhdref.a"; } | grep ' [A-Za-z] ' | grep -v ' mhdref_'; then
    echo "these symbols must not be exported" >&2
    exit 1
fi
echo "the installed command, both libraries and the Python package work"
