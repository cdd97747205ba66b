#!/bin/sh
# Runs a night as Slurm job arrays, one for each size of memory, and then its page.
# usage: slurm.sh NIGHTLY SUITE WORK HISTORY OUT
# Slurm's own variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, apply. Every path must be
# one that all nodes share. It waits, and exits as the page does.
set -eu

# On a node. A site may pass no variables on, so ours come as arguments.
if [ "${1-}" = --node ]; then
    export MHDREF_COMMIT="$2" MHDREF="$3"
    shift 3
    case $2 in
        job) exec "$@" "$(sed -n "${SLURM_ARRAY_TASK_ID}s/ .*//p" "$4/slurm/jobs")" ;;
        memory) exec "$@" >"$4/slurm/memory" ;;
        page) exec "$@" ;;
    esac
fi

nightly=$1 suite=$2 work=$3 history=$4 out=$5
# The names of our jobs tell this folder's from all others.
name=mhdref-$(realpath -m -- "$work" | cksum | cut -d' ' -f1)
user=$(id -un)
# Slurm reads % in the name of a log as a pattern.
logs=$(printf %s "$work/slurm" | sed 's/%/%%/g')

# usage: submit STEP OPTION..., where the limits of this shell stay here
submit() {
    step=$1
    shift
    set -- "$@" "$0" --node "${MHDREF_COMMIT-}" "${MHDREF-}" "$nightly" "$step" "$suite" "$work"
    [ "$step" != page ] || set -- "$@" "$history" "$out"
    exec sbatch --job-name="$name-$step" --propagate=NONE "$@"
}

# In the background, so that a signal is seen at once.
submit_and_wait() {
    submit "$@" --quiet --wait &
    waiting=$!
    wait "$waiting" && code=0 || code=$?
    waiting=
    return "$code"
}

# The page goes first, or the end of the others would start it.
cancel() {
    trap '' HUP INT TERM
    [ -z "$waiting" ] || kill "$waiting" 2>/dev/null || true
    for step in page job memory; do
        scancel --user="$user" --name="$name-$step"
    done
    echo "interrupted: the night's jobs are cancelled, and the same command goes on with it" >&2
    exit 3
}

said= pause=1
while :; do
    earlier=$(squeue --noheader --format=%F --user="$user" --name="$name-job,$name-page,$name-memory")
    [ -n "$earlier" ] || break
    [ -n "$said" ] || echo "waiting for earlier jobs in $work; to end them: scancel" $(echo "$earlier" | sort -rnu)
    said=yes
    sleep "$pause"
    pause=$((pause < 32 ? 2 * pause : pause))
done
waiting=
trap cancel HUP INT TERM

"$nightly" begin "$suite" "$work" >/dev/null
mkdir -p "$work/slurm"
rm -f "$work"/slurm/task-*.log "$work/slurm/page.log"
if ! "$nightly" memory "$suite" "$work" >"$work/slurm/memory"; then
    echo "the forecast does not fit on this machine, so a node makes it"
    submit_and_wait memory --mem=0 --output="$logs/memory.log" || {
        echo "FAIL: no forecast was made; see $work/slurm/memory.log" >&2
        exit 3
    }
fi
# Small jobs share an array. No other forecast is rounded up, since a node might not hold that.
awk '{ print $1, ($2 < 256 ? 256 : $2) }' "$work/slurm/memory" >"$work/slurm/jobs"

arrays=
for size in $(cut -d' ' -f2 "$work/slurm/jobs" | sort -rnu); do
    tasks=$(awk -v size="$size" '$2 == size { printf "%s%d", (n++ ? "," : ""), NR }' "$work/slurm/jobs")
    if id=$(submit job --parsable --array="$tasks" --mem="${size}M" --cpus-per-task=1 --output="$logs/task-%a.log"); then
        echo "array ${id%%;*}: tasks $tasks, with $size MB each"
        arrays=$arrays:${id%%;*}
    else
        echo "Slurm refused the tasks $tasks of $work/slurm/jobs, with $size MB each" >&2
    fi
done
# The page is made whatever became of the jobs: one that is missing turns it red. Its log is ours
# alone until we have read it, as another call may be waiting to start.
page=$work/slurm/page-$$.log
rm -f "$page"
submit_and_wait page ${arrays:+"--dependency=afterany$arrays"} --mem=1024M --output="$logs/page-$$.log" || true
cat "$page" 2>/dev/null || true
grep -Eqs '^(PASS|FAIL): ' "$page" || {
    echo "FAIL: Slurm did not make tonight's page; any in $out is an earlier night's" >&2
    code=3
}
mv "$page" "$work/slurm/page.log" 2>/dev/null || true
exit "$code"
