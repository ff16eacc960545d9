#!/bin/bash
# One worker. Add your site's pre-emptible partition or quality of service here.
#SBATCH --job-name=qcdft-worker
#SBATCH --nodes=1
#SBATCH --cpus-per-task=16
#SBATCH --requeue

# exec lets Slurm's SIGTERM reach the worker, which then hands its unfinished work back to the coordinator.
exec qcdft worker --cluster cluster.toml --threads "$SLURM_CPUS_PER_TASK"
