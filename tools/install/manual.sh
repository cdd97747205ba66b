#!/bin/sh
# Writes the man page from the command's own help, so that the two cannot differ.
# usage: manual.sh MHDREF
set -eu
verbatim() {
    echo .nf
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/^[.']/\\\\\\&&/"
    echo .fi
}
printf '%s\n' '.\" -*- coding: UTF-8 -*-' ".TH MHDREF 1 \"\" \"$("$1" --version)\"" '.SH NAME' \
    'mhdref \- a reference solver for incompressible, inductionless MHD with variable density' '.SH SYNOPSIS'
"$1" --help | sed 1,2d | verbatim
for command in $("$1" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'); do
    echo ".SH $(echo "$command" | tr a-z A-Z)"
    "$1" "$command" --help | verbatim
done
printf '%s\n' '.SH FILES' 'Under the prefix of the installation, share/mhdref/cases holds ready cases, and' \
    'share/doc/mhdref the manual; cases.md there describes the case files.' '.SH CREDIT' \
    'The scheme is that of L. Li, B. Song, H. Su and J. Zhang.'
