#!/usr/bin/env bash
# Usage: slurm.sh BINARY. Starts a one-machine Slurm on the loopback address, and checks that a plan
# run through it gives the counts of a plain run.
set -euo pipefail
treecode=$1
plan=$(dirname "$(realpath "$0")")/fixtures/plan-v1.toml
if [ "$(id -u)" != 0 ]; then
    echo "the Slurm daemons need root; running through sudo" >&2
    exec sudo "$0" "$@"
fi
export PATH=$PATH:/usr/sbin
scratch=$(mktemp -d)
chmod 755 "$scratch"
finish() {
    status=$?
    [ "$status" = 0 ] || tail -n 20 "$scratch"/*.log >&2
    jobs -p | xargs -r kill
    wait
    rm -rf "$scratch"
    exit "$status"
}
trap finish EXIT
cd "$scratch"

wait_for() {
    for _ in $(seq 240); do
        "$@" && return
        sleep 0.5
    done
    echo "timed out waiting for: $*" >&2
    return 1
}
node_is_idle() { [ "$(sinfo -h -o %T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }

host=$(hostname -s)
export SLURM_CONF=$scratch/slurm.conf
mkdir state spool
cat >slurm.conf <<EOF
ClusterName=treecode
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$scratch/munge.socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/controller.pid
SlurmdPidFile=$scratch/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=trial Nodes=ALL State=UP
EOF
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged -F --key-file=munge.key --socket="$scratch/munge.socket" --pid-file="$scratch/munge.pid" \
    --seed-file="$scratch/munge.seed" >munge.log 2>&1 &
wait_for test -S munge.socket
slurmctld -D >controller.log 2>&1 &
slurmd -D -N "$host" >node.log 2>&1 &
wait_for node_is_idle

awkward="it's a \"name\" \$(touch injected)"
cp "$plan" "$awkward.toml"
"$treecode" run "$plan" --out plain >/dev/null
# There is no default partition, so this works only if the option reaches sbatch.
"$treecode" run "$awkward.toml" --out "$awkward" --slurm 3 -- --partition=trial
wait_for queue_is_empty
for table in compare rip attack precision; do
    cmp "plain/$table.csv" "$awkward/$table.csv"
done
[ "$(find "$awkward" -name 'slurm-*.out' | wc -l)" = 4 ]
[ -z "$(find . -name injected)" ]
echo "slurm: 1 passed, 0 failed"
