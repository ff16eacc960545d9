#!/bin/bash
# One worker. Add your site's pre-emptible partition or quality of service here.
#SBATCH --job-name=qcdft-worker
#SBATCH --nodes=1
#SBATCH --cpus-per-task=16
#SBATCH --requeue

# exec, so that Slurm's SIGTERM reaches the worker, which then hands its work back.
exec qcdft worker --cluster cluster.toml --threads "$SLURM_CPUS_PER_TASK"
