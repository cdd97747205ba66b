#!/bin/sh
# Prints the share of the lines of ref/ that the tests ran, and fails under PERCENT. The lines that they
# did not run go to BUILD/uncovered.txt.
# usage: coverage.sh BUILD PERCENT
set -eu
build=$1
for source in $(find ref -name '*.c'); do
    gcov --stdout --object-directory "$build/obj/$(dirname "$source")" "$source"
done | awk -F: -v least="$2" -v list="$build/uncovered.txt" '
    $3 == "Source" { file = $4; next }
    file !~ /^ref\// || $1 !~ /^ *([0-9]+\*?|#####)$/ { next }
    { line = file ":" $2 + 0; known[line] = $0; if ($1 !~ /#/) ran[line] = 1 }
    END {
        for (line in known) {
            total++
            if (line in ran) covered++
            else print line ": " substr(known[line], 17) | "sort -t: -k1,1 -k2,2n >" list
        }
        printf "the tests ran %d of the %d lines of ref/: %.1f%%\n", covered, total, 100 * covered / total
        exit !total || 100 * covered < least * total
    }'
