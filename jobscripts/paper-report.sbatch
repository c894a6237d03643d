#!/bin/bash
# Follows the paper's runs, and draws its figures and tables.
#SBATCH --job-name=spherenuc-report
#SBATCH --output=spherenuc-%j.log
#SBATCH --ntasks=1
#SBATCH --time=30

# shellcheck source-path=SCRIPTDIR source=common.sh
source "${SPHERENUC_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

report_paper
