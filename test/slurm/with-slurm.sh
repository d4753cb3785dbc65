#!/usr/bin/env bash
# Runs a command on node n1 of a real Slurm with two nodes. Each node has its own network, name and /etc/hosts, joined
# only to the other, and all lives in one PID namespace, so nothing outlives the command. Needs root, and Debian's
# slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

if [[ ${1:?usage: with-slurm.sh COMMAND...} != --inside ]]; then
  state=$(mktemp -d)
  trap 'rm -rf "$state"' EXIT
  unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" --inside "$state" "$@"
  exit
fi

export state=$2 SLURM_CONF=$2/slurm.conf
shift 2
chmod 755 "$state"
mkdir "$state"/{controller,n1,n2}
# Jobs in `urgent` pre-empt the others. The grace time outlasts any test, so Slurm never requeues a job of itself.
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=n1(192.0.2.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket,cred_expire=900
StateSaveLocation=$state/controller
SlurmctldPidFile=$state/controller.pid
SlurmctldLogFile=$state/controller.log
SlurmdSpoolDir=$state/%n
SlurmdPidFile=$state/%n.pid
SlurmdLogFile=$state/%n.log
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
MinJobAge=3600
ReturnToService=2
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=n[1-2] CPUs=2
PartitionName=normal Nodes=ALL Default=YES PriorityTier=1 GraceTime=900
PartitionName=urgent Nodes=ALL PriorityTier=2
CONF

# As on Debian, a node finds its own name at 127.0.1.1.
become_node() {
  local own=$1 other=$((3 - $1))
  hostname "n$own"
  printf '127.0.0.1 localhost\n127.0.1.1 n%s\n192.0.2.%s n%s\n' "$own" "$other" "$other" >"$state/hosts-$own"
  mount --bind "$state/hosts-$own" /etc/hosts
  ip link set lo up
  ip address add "192.0.2.$own/24" dev "wire$own"
  ip link set "wire$own" up
}

mungekey --create --keyfile "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge.socket" --pid-file "$state/munge.pid" \
  --log-file "$state/munge.log" --seed-file "$state/munge.seed"
export -f become_node
unshare --net --uts --mount bash -ec 'ip link add wire2 type veth peer name wire1 netns 1; become_node 2; slurmd -N n2'
become_node 1
slurmctld -c
slurmd -N n1

until [[ $(sinfo --noheader --partition normal --states idle --format %D 2>/dev/null) == 2 ]]; do
  ((SECONDS < 120)) || { tail "$state"/*.log; echo 'Slurm did not start' >&2; exit 1; }
  sleep 0.2
done
"$@" || { tail -n 40 "$state"/{controller,n1,n2}.log; exit 1; }
