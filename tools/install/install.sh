#!/bin/sh
# Installs under $mhdref_stage$mhdref_prefix, which make sets from DESTDIR and PREFIX.
# usage: install.sh BUILD SONAME VERSION LIBRARIES
set -eu
build=$1 soname=$2 to=$mhdref_stage$mhdref_prefix
mkdir -p "$to/bin" "$to/include" "$to/lib/pkgconfig" "$to/share/man/man1" "$to/share/mhdref" "$to/share/doc/mhdref"
install -m 755 "$build/mhdref" "$to/bin"
install -m 644 ref/mhdref.h "$to/include"
install -m 644 "$build/libmhdref.a" "$to/lib"
install -m 755 "$build/libmhdref.so" "$to/lib/$soname"
ln -sf "$soname" "$to/lib/libmhdref.so"
cat >"$to/lib/pkgconfig/mhdref.pc" <<END
prefix=$(printf %s "$mhdref_prefix" | sed 's/ /\\ /g')
libdir=\${prefix}/lib
includedir=\${prefix}/include
Name: mhdref
Description: A reference solver for inductionless MHD with variable density
Version: $3
Cflags: -I\${includedir}
Libs: -L\${libdir} -Wl,-rpath,\${libdir} -lmhdref
Libs.private: $4
END
tools/install/manual.sh "$build/mhdref" >"$to/share/man/man1/mhdref.1"
cp -R cases "$to/share/mhdref"
cp -R docs/. CHANGELOG.md "$to/share/doc/mhdref"
