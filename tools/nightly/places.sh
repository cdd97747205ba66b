# Sets night_suite, night_work, night_out and night_history for make, from SUITE, WORK, OUT and
# HISTORY. $exported lists those that came from the shell, which may mean something else by them:
# such a folder serves only if it is new, empty or wholly ours.

# Succeeds if find, with these arguments, finds nothing in the folder $place.
holds_nothing() {
    [ -z "$(cd -- "$place" && find . -mindepth 1 "$@" -print -quit || echo unreadable)" ]
}

serves() {
    place=$2
    [ "$1" != SUITE ] || { [ -f "$place" ]; return; }
    [ -e "$place" ] || return 0
    [ -d "$place" ] || return 1
    holds_nothing || case $1 in
        WORK) grep -Eqsx '[0-9TZ-]+ (open|closed)' "$place/night" &&
            holds_nothing -maxdepth 1 ! -name night ! -name jobs ! -name claims ! -name slurm ;;
        OUT) grep -qsx verdict.json "$place/.mhdref" &&
            ! ls "$place" | grep -vx 'earlier-[0-9]*' | grep -qvxFf "$place/.mhdref" ;;
        HISTORY) holds_nothing ! -type d ! -name baseline.json ! -name '????-??-??T??????Z.json' &&
            ! holds_nothing -mindepth 2 -maxdepth 2 -type f ;;
    esac
}

# usage: choose NAME VALUE DEFAULT
choose() {
    case "$2: $exported " in
        ?*:*" $1 "*) serves "$1" "$2" || {
            echo "make: the exported $1 is ignored: $2 is not ours, so $3 serves" >&2
            set -- "$1" "" "$3"
        } ;;
    esac
    printf %s "${2:-$3}"
}

night_suite=$(choose SUITE "${SUITE-}" "$default_suite")
name=$(basename "$night_suite")
night_work=$(choose WORK "${WORK-}" "results/nights/${name%.*}")
night_out=$(choose OUT "${OUT-}" "results/${name%.*}")
night_history=$(choose HISTORY "${HISTORY-}" results/history)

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
export night_suite night_work MHDREF_COMMIT
