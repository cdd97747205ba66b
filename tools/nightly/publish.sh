#!/bin/sh
# usage: publish.sh PAGE_FOLDER DESTINATION
# Copies a night's page and its SVG figures, without the links to its other files. Of what the
# destination holds, only the earlier page and the figures that it shows are removed.
set -eu

figures_of() {
    grep -o '<img src="[A-Za-z0-9_.-]*\.svg"' "$1" | cut -d '"' -f 2
}

page=$(sed 's| *<a class=file [^<]*</a>||g' <"$1/index.html")
if [ "$1" -ef "$2" ]; then
    echo "publish.sh: $1 is the destination itself" >&2
    exit 2
fi
mkdir -p -- "$2"
if [ -f "$2/index.html" ]; then
    for figure in $(figures_of "$2/index.html"); do rm -f -- "$2/$figure"; done
fi
for figure in $(figures_of "$1/index.html"); do cp -- "$1/$figure" "$2/$figure"; done
printf '%s\n' "$page" >"$2/index.html"
echo "$2/index.html: $(du -sk -- "$2" | cut -f 1) kB with its figures"
