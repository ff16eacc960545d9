#!/bin/bash
# Runs a job, with its workers as separate pre-emptible jobs. Copy the three files of slurm/ to a shared
# folder, and submit from there. WORKERS is the number of workers.
#   sbatch coordinator.sbatch JOB.toml WORKERS
#SBATCH --job-name=qcdft
#SBATCH --nodes=1
#SBATCH --cpus-per-task=4
#SBATCH --requeue
set -euo pipefail

# The workers need a numeric address: Debian resolves a machine's own name to loopback. If the node has several,
# set QCDFT_ADDRESS to the one on the network that the workers share.
addresses() {
    getent ahostsv4 "$SLURMD_NODENAME" | cut -d ' ' -f 1
    hostname -I | tr ' ' '\n'
}
address=${QCDFT_ADDRESS:-$(addresses | awk '/^[0-9.]+$/ && !/^127\./ && !found++' || true)}
if [ -z "$address" ]; then
    echo "$SLURMD_NODENAME has no address but loopback; set QCDFT_ADDRESS" >&2
    exit 2
fi

export QCDFT_COORDINATOR="$address:7400" QCDFT_CREDENTIALS="$PWD/cluster.pem"
[ -e "$QCDFT_CREDENTIALS" ] || qcdft credentials "$QCDFT_CREDENTIALS"

# If this job is requeued on another node, it resumes from its checkpoint. It then submits new workers, which
# get the new address.
workers=$(sbatch --parsable --array="1-$2" worker.sbatch)
trap 'scancel "${workers%%;*}"' EXIT
qcdft run "$1" --cluster cluster.toml --threads "$SLURM_CPUS_PER_TASK"
