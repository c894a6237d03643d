#!/bin/bash
# One study, requeued until it is complete.
#   jobscripts/submit.sh study INPUT [--set KEY=VALUE]...
#SBATCH --job-name=spherenuc
#SBATCH --output=spherenuc-%j.log
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source-path=SCRIPTDIR source=common.sh
source "${SPHERENUC_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

run_or_requeue "$@"
