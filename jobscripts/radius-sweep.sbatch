#!/bin/bash
# One input on spheres of radius 4 to 10; the task's number is the radius. The input should have
# ensemble.reference_radius, to fix the chemical potential, and umbrella.targets: auto.
#   jobscripts/submit.sh radius-sweep inputs/radius-sweep.yaml [--set KEY=VALUE]...
#SBATCH --job-name=spherenuc-sweep
#SBATCH --output=spherenuc-%A_%a.log
#SBATCH --array=4-10
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source-path=SCRIPTDIR source=common.sh
source "${SPHERENUC_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

sweep_run "$SLURM_ARRAY_TASK_ID" "$@"
run_or_requeue "${arguments[@]}"
