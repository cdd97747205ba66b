#!/bin/sh
# Installs what mhdref needs on Debian or Ubuntu, and any further packages named, unless they are
# there already.
set -eu
missing=
for package in build-essential pkg-config check libgsl-dev libopenblas-serial-dev gnuplot-nox "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
echo "installing$missing" >&2
$as_root apt-get -qq update
$as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends $missing >/dev/null
