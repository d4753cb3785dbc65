#!/usr/bin/env bash
# Runs one campaign on a whole cluster inside one allocation, with no root:
#
#   sbatch --nodes=16 --time=24:00:00 deploy/slurm.sbatch CAMPAIGN.yaml FOLDER
#
# FOLDER/run is then a run folder, and FOLDER/result.json the result. If the job is pre-empted or runs out of time, the
# same command goes on where it stopped. Every node needs `faultline` on its PATH, and the first one `nats-server`, a
# single file that may lie in your home folder (or name it in NATS_SERVER_BIN). FAULTLINE_ variables pass through;
# with FAULTLINE_NATS set, that server is used.
#
#SBATCH --job-name=faultline
#SBATCH --exclusive
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --signal=B:TERM@120
set -euo pipefail

campaign=${1:?usage: sbatch slurm.sbatch CAMPAIGN.yaml FOLDER}
folder=${2:?usage: sbatch slurm.sbatch CAMPAIGN.yaml FOLDER}
# The name by which the other nodes reach this one.
host=${FAULTLINE_HOST:-$(hostname)}
mkdir -p "$folder"
scratch=$(mktemp -d)

secret() { node -p "'t' + crypto.randomBytes(24).toString('hex')"; }
free_port() { node -e 'const s = net.createServer().listen(0, process.argv[1], () => (console.log(`${s.address().port}`), s.close()))' "$host"; }

# Other users of these nodes can read command lines, so the secrets travel in the environment.
FAULTLINE_TOKEN=${FAULTLINE_TOKEN:-$(secret)}
FAULTLINE_COORDINATOR=$host:$(free_port)
export FAULTLINE_TOKEN FAULTLINE_COORDINATOR FAULTLINE_WAIT=${FAULTLINE_WAIT:-10min}

stop_all() {
  # shellcheck disable=SC2046
  kill $(jobs -p) 2>/dev/null || true
  wait
  rm -rf "$scratch"
}
trap stop_all EXIT
trap 'echo "stopped early; submit the same job again to go on" >&2; exit 130' TERM INT

if [[ -z ${FAULTLINE_NATS:-} ]]; then
  nats_server=${NATS_SERVER_BIN:-$(PATH="$PATH:/usr/sbin" command -v nats-server)} || {
    echo 'there is no nats-server; put it on the PATH, or name it in NATS_SERVER_BIN' >&2
    exit 2
  }
  nats_token=$(secret)
  nats_address=$host:$(free_port)
  export FAULTLINE_NATS=nats://$nats_token@$nats_address
  cat >"$scratch/nats.conf" <<CONF
listen: "$nats_address"
jetstream { store_dir: "$scratch" }
authorization { token: \$NATS_TOKEN }
CONF
  NATS_TOKEN=$nats_token "$nats_server" -c "$scratch/nats.conf" &
fi
faultline coordinator --listen "$FAULTLINE_COORDINATOR" --data "$folder/data" &
# One worker on each node, with all its cores. The loss of a node does not end the others.
srun --ntasks-per-node=1 --cpu-bind=none --export=ALL --no-kill --kill-on-bad-exit=0 --wait=0 faultline worker &

if [[ -s $folder/id ]]; then
  faultline extend "$(<"$folder/id")"
else
  faultline submit "$campaign" >"$folder/id"
fi
id=$(<"$folder/id")

# In the background, since the shell handles a signal only while it waits.
faultline watch "$id" &
watcher=$!
# Any of these ending ends the job: a coordinator with a full disk must not leave the allocation idle.
wait -n || true
kill "$watcher" 2>/dev/null || true
status=0
wait "$watcher" || status=$?
faultline results "$id" --wait 10s --out "$folder/run" --format json >"$folder/result.json"
exit "$status"
