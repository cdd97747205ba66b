# Gives a night's places their defaults, and finds its commit. tools/make/nightly.mk sources this.
name=$(basename "$night_suite")
: "${night_work:=results/nights/${name%.*}}" "${night_out:=results/${name%.*}}" "${night_history:=results/history}"

# The commit of the repository that holds a folder. Changes that are not committed count too.
commit_in() {
    commit=$(git -C "$1" describe --always 2>/dev/null) || return 0
    changes=$(git -C "$1" diff HEAD -- :/ ':(top,exclude)reports/current' | cksum)
    [ "${changes#* }" = 0 ] && echo "$commit" || echo "$commit-dirty-${changes% *}"
}

# A suite from another repository tests that one's code as well.
if [ -z "${MHDREF_COMMIT-}" ]; then
    MHDREF_COMMIT=$(commit_in .) theirs=$(commit_in "$(dirname "$night_suite")")
    [ "${theirs:-$MHDREF_COMMIT}" = "$MHDREF_COMMIT" ] || MHDREF_COMMIT="$MHDREF_COMMIT+$theirs"
fi
export MHDREF_COMMIT
