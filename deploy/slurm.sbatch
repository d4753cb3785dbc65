#!/usr/bin/env bash
# Runs one campaign on a whole cluster inside one allocation, with no root (see docs/slurm.md):
#
#   sbatch --nodes=16 --time=24:00:00 deploy/slurm.sbatch CAMPAIGN.yaml FOLDER [FLAGS OF submit]
#
# FOLDER/run is then a run folder, and FOLDER/result.json the result. A pre-empted job is requeued; if it runs out of
# time, the same command goes on where it stopped. Every node needs `faultline` on its PATH, and the first one
# `nats-server`, a single file that may lie in your home folder (or name it in NATS_SERVER_BIN). FAULTLINE_ variables
# pass through; with FAULTLINE_NATS set, that server is used.
#
#SBATCH --job-name=faultline
#SBATCH --exclusive
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --no-kill
#SBATCH --signal=B:TERM@120
set -euo pipefail

usage='usage: sbatch slurm.sbatch CAMPAIGN.yaml FOLDER [FLAGS OF submit]'
campaign=${1:?$usage}
folder=${2:?$usage}
shift 2
mkdir -p "$folder"
scratch=$(mktemp -d)
# What the campaign cannot do without, by process id.
services=()
go_on='unless Slurm requeues this job, submit it again to go on'

secret() { node -p "'t' + crypto.randomBytes(24).toString('hex')"; }
free_port() { node -e 'const s = net.createServer().listen(0, process.argv[1], () => (console.log(`${s.address().port}`), s.close()))' "$1"; }

# Debian and Ubuntu give a machine's own name the address 127.0.1.1, where no other node would find a listener.
listen_address() {
  node -e 'const host = process.argv[1];
    dns.lookup(host, { all: true }, (error, found) => {
      if (error) console.error(`cannot look up ${host}; name this node in FAULTLINE_HOST`), process.exit(2);
      const isLocal = found.some(({ address }) => /^(127\.|::1$|fe80:)/.test(address));
      console.log(isLocal && !net.isIP(host) && host !== "localhost" ? "0.0.0.0" : host);
    })' "$1"
}

is_preempted() {
  [[ -n ${SLURM_JOB_ID:-} && $(scontrol show job "$SLURM_JOB_ID") == *JobState=RUNNING*PreemptTime=[!N]* ]]
}

# Runs a command, but gives up when a service ends: a coordinator with a full disk must not leave the allocation idle.
supervise() {
  "$@" &
  local command=$! service began=$SECONDS pause=2
  while kill -0 "$command" 2>/dev/null; do
    for service in "${!services[@]}"; do
      kill -0 "$service" 2>/dev/null && continue
      echo "${services[service]} ended early; $go_on" >&2
      exit 1
    done
    # Slurm tells only the workers of a pre-emption, and not those that have yet to start. So ask, ever more rarely.
    if ((SECONDS - began >= pause)); then
      pause=$((2 * pause))
      if is_preempted; then exit 130; fi
    fi
    sleep 0.5
  done
  wait "$command"
}

finish() {
  local status=$?
  trap '' TERM INT
  # shellcheck disable=SC2046
  kill $(jobs -p) 2>/dev/null || true
  wait
  rm -rf "$scratch"
  # Slurm does not requeue a pre-empted job that ends within its grace time.
  if ((status != 0)) && is_preempted; then
    echo 'pre-empted; the job goes back into the queue by itself' >&2
    scontrol requeue "$SLURM_JOB_ID" || true
  fi
}
trap finish EXIT
trap 'echo "stopped early; $go_on" >&2; exit 130' TERM INT

# The other nodes reach this one as Slurm does.
host=${FAULTLINE_HOST:-}
if [[ -z $host && -n ${SLURMD_NODENAME:-} && $(scontrol show node "$SLURMD_NODENAME") =~ NodeAddr=([^[:space:]]+) ]]; then
  host=${BASH_REMATCH[1]}
fi
host=${host:-$(hostname)}
listen=$(listen_address "$host")

# Other users of these nodes can read command lines, so the secrets travel in the environment.
FAULTLINE_TOKEN=${FAULTLINE_TOKEN:-$(secret)}
port=$(free_port "$listen")
export FAULTLINE_TOKEN FAULTLINE_COORDINATOR=$host:$port FAULTLINE_WAIT=${FAULTLINE_WAIT:-10min}

if [[ -z ${FAULTLINE_NATS:-} ]]; then
  nats_server=${NATS_SERVER_BIN:-$(PATH="$PATH:/usr/sbin" command -v nats-server)} || {
    echo 'there is no nats-server; put it on the PATH, or name it in NATS_SERVER_BIN' >&2
    exit 2
  }
  nats_token=$(secret)
  nats_port=$port
  while ((nats_port == port)); do nats_port=$(free_port "$listen"); done
  export FAULTLINE_NATS=nats://$nats_token@$host:$nats_port
  cat >"$scratch/nats.conf" <<CONF
listen: "$listen:$nats_port"
jetstream { store_dir: "$scratch" }
authorization { token: \$NATS_TOKEN }
CONF
  NATS_TOKEN=$nats_token "$nats_server" -c "$scratch/nats.conf" &
  services[$!]=NATS
fi
faultline coordinator --listen "$listen:$port" --data "$folder/data" &
services[$!]='the coordinator'

if [[ -s $folder/id ]]; then
  supervise faultline submit "$campaign" "$@" --resume "$(<"$folder/id")" >/dev/null || {
    status=$?
    echo "any result in $folder is an earlier job's; give another campaign a new folder" >&2
    exit "$status"
  }
else
  supervise faultline submit "$campaign" "$@" >"$folder/id"
fi
id=$(<"$folder/id")
rm -f "$folder/result.json"

# One worker on each node, with all its cores, whatever tasks the job asked for. The loss of a node does not end the others.
nodes=${SLURM_JOB_NUM_NODES:-1}
srun --nodes="$nodes" --ntasks="$nodes" --ntasks-per-node=1 --whole --cpu-bind=none --export=ALL \
  --no-kill --kill-on-bad-exit=0 --wait=0 faultline worker &
workers=$!
services[workers]='the workers'

status=0
supervise faultline watch "$id" || status=$?
unset 'services[workers]'
supervise faultline results "$id" --out "$folder/run" --format json >"$folder/result.json.new"
mv "$folder/result.json.new" "$folder/result.json"
exit "$status"
