#!/usr/bin/env bash
# Four shards as a Slurm array. Submit it from this folder, on a file system that the tasks share:
#   array=$(sbatch --parsable slurm.sbatch)
#   sbatch --dependency=afterany:$array --wrap ./sweep.sh
# The second job runs whatever a task left undone, and writes the table and the charts.
#SBATCH --job-name=veccomp-sweep
#SBATCH --array=1-4
#SBATCH --cpus-per-task=2
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:30:00
set -euo pipefail
exec ./sweep.sh --threads "$SLURM_CPUS_PER_TASK" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
