#!/bin/bash
# Many studies. Task k runs the kth line of LIST, counted from 1 without blank lines and comments;
# a line holds the arguments of spherenuc-mpi.
#   jobscripts/submit.sh array LIST
#SBATCH --job-name=spherenuc-array
#SBATCH --output=spherenuc-%A_%a.log
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source-path=SCRIPTDIR source=common.sh
source "${SPHERENUC_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

line=$(list_runs "$1" | awk -v task="$SLURM_ARRAY_TASK_ID" 'NR == task')
[[ -n $line ]] || die "$1 has no run number $SLURM_ARRAY_TASK_ID"
split_run "$line"
run_or_requeue "${arguments[@]}"
