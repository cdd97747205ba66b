#!/bin/sh
# Starts a private Slurm of one node with 7,800 MB, on 127.0.0.1 and in a temporary folder. It runs
# nights there, and stops it again. It needs Debian's slurm-wlm and munge, and none of their settings.
# usage: slurm.sh BUILD
set -eu
build=$1
PATH=$PATH:/usr/sbin
for program in munged slurmctld slurmd sbatch; do
    command -v $program >/dev/null || { echo "$program is missing: tools/install/packages.sh slurm-wlm munge"; exit 2; }
done
# Slurm can listen either everywhere, or at the address of the machine's name.
node=$(hostname -s)
address=$(getent ahostsv4 "$(hostname)" | sed -n '1s/ .*//p')
case $address in
    127.*) ;;
    *) echo "this machine's name must stand for a loopback address in /etc/hosts, or others could reach this Slurm"; exit 2 ;;
esac
unset MAKEFLAGS SUITE WORK OUT HISTORY $(env | sed -nE 's/^((SLURM|SBATCH|SQUEUE|SCANCEL|SINFO)_[A-Z_0-9]*)=.*/\1/p')

work=$(mktemp -d)
daemons= is_up=
export SLURM_CONF="$work/slurm.conf"
fail() { echo "$1"; tail -n 20 "$work"/*.log; exit 1; }
await() {
    for _ in $(seq 600); do eval "$1" && return; sleep 0.1; done
    fail "waited in vain for: $1"
}
is_idle() { [ -z "$(squeue --noheader)" ]; }
stop() {
    [ -z "$is_up" ] || { scancel --partition=only; (await is_idle); } || true
    for daemon in $daemons; do kill "$daemon" && wait "$daemon" || true; done
    rm -rf "$work"
}
trap stop EXIT
trap 'exit 3' HUP INT TERM

is_taken() { grep -qs "^ *[0-9]*: [0-9A-F]*:$(printf %04X "$1") " /proc/net/tcp /proc/net/tcp6; }
port=$((20000 + $$ % 10000))
while is_taken $port || is_taken $((port + 1)); do port=$((port + 2)); done

chmod 711 "$work"
mkdir "$work/state" "$work/spool"
(umask 077 && head -c 128 /dev/urandom >"$work/key")
cat >"$SLURM_CONF" <<END
ClusterName=mhdref
SlurmctldHost=$node($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
PlugStackConfig=$work/plugstack.conf
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=$address CPUs=2 RealMemory=7800
PartitionName=only Nodes=ALL Default=YES
END
start() {
    setsid "$@" >"$work/$1.log" 2>&1 &
    daemons="$! $daemons"
}
start munged --foreground --socket="$work/munge" --key-file="$work/key" --pid-file="$work/munged.pid" --seed-file="$work/seed"
await '[ -S "$work/munge" ]'
start slurmctld -D
start slurmd -D
await 'is_taken $port && is_taken $((port + 1))'
is_up=yes
await '[ "$(sinfo --noheader --format=%t)" = idle ]'

# usage: night NAME [COMMAND...], where the command starts make
night() {
    place=$work/$1
    shift
    exec "$@" make -s BUILD="$build" nightly-slurm SUITE="$place.ini" WORK="$place" OUT="$place-page" \
        HISTORY="$work/history" >"$place.log" 2>&1
}

printf '[run a]\ncase = %s\n[command b]\ncommand = test $(ulimit -S -v) != 400000\n' "$PWD/cases/smooth.ini" >"$work/limit.ini"
(ulimit -S -v 400000 && night limit) || fail "a night under ulimit -v is red"
echo "the jobs do not inherit the login shell's limits"

printf '[command a]\ncommand = true\ngigabytes = 5.426\n' >"$work/large.ini"
(night large) || fail "a job of 5,426 MB did not run"
echo "a job of 5,426 MB runs on a node of 7,800"

printf '[command a]\ncommand = true\n' >"$work/bare.ini"
(night bare env SBATCH_EXPORT=NONE MHDREF_COMMIT=abc123) && grep -q 'at commit abc123' "$work/bare.log" ||
    fail "with SBATCH_EXPORT=NONE the commit is lost"
echo "the commit is known with SBATCH_EXPORT=NONE"

# The first call's job would pass if it went on, and the second's fails. `env` undoes the shell's
# deafness to Ctrl-C in the background.
for signal in INT KILL; do
    printf '[command a]\ncommand = flock -n %s sh -c "touch %s; sleep $PAUSE" || touch %s; exit $STATUS\n' \
        "$work/lock" "$work/begun-$signal" "$work/collided" >"$work/$signal.ini"
    night $signal setsid env --default-signal=INT STATUS=0 PAUSE=15 &
    first=$!
    await '[ -e "$work/begun-$signal" ] && squeue --noheader --format=%j | grep -q page'
    kill -s $signal -- -$first
    wait $first || true
    ! (night $signal env STATUS=1 PAUSE=0) && grep -q 'a: exit code 1' "$work/$signal.log" ||
        fail "after SIG$signal the next night is not its own"
    is_idle && [ ! -e "$work/collided" ] && grep -q '"verdict": "fail"' "$work/$signal-page/verdict.json" ||
        fail "after SIG$signal the first jobs ran into the second"
    passed=$(grep -l '"verdict": "pass"' "$work/history/$signal"/*Z.json | wc -l)
    case $signal$passed in
        INT0) echo "Ctrl-C cancels the jobs" ;;
        KILL1) echo "the jobs of a call that was killed are waited for" ;;
        *) fail "after SIG$signal, $passed nights passed" ;;
    esac
done
