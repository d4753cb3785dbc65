#!/usr/bin/env bash
# Runs a sweep as a job array, with no server and no network (see docs/slurm.md). For 8 parts:
#
#   sbatch --array=1-8 --cpus-per-task=16 deploy/slurm-array.sbatch CAMPAIGN.yaml FOLDER 8 [FLAGS OF run]
#   faultline merge FOLDER/part-* --out FOLDER/run
#
# A pre-empted part is requeued. To go on with parts that ran out of time, give the same command with only those in --array.
#
#SBATCH --job-name=faultline
#SBATCH --nodes=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

usage='usage: sbatch --array=1-PARTS slurm-array.sbatch CAMPAIGN.yaml FOLDER PARTS [FLAGS OF run]'
campaign=${1:?$usage}
folder=${2:?$usage}
# Not the array's size, which is smaller when some parts are run again.
parts=${3:?$usage}
part=${SLURM_ARRAY_TASK_ID:?$usage}
shift 3

# Not every site confines a job to its cores.
export FAULTLINE_THREADS=${FAULTLINE_THREADS:-$SLURM_CPUS_ON_NODE}
# Through srun, since only a job's steps are told of a pre-emption.
status=0
srun --ntasks=1 --whole --cpu-bind=none --export=ALL \
  faultline run "$campaign" --part "$part/$parts" --out "$folder/part-$part" --no-report "$@" || status=$?

# Slurm does not requeue a pre-empted job that ends within its grace time. SLURM_JOB_ID may name the whole array.
task=${SLURM_ARRAY_JOB_ID}_$part
if ((status != 0)) && [[ $(scontrol show job "$task") == *JobState=RUNNING*PreemptTime=[!N]* ]]; then
  echo 'pre-empted; this part goes back into the queue by itself' >&2
  scontrol requeue "$task" || true
fi
exit "$status"
