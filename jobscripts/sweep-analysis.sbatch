#!/bin/bash
# Follows a radius sweep of INPUT: writes each profile, and fits the critical radius against R.
# On the larger spheres the liquid far outweighs the gas, hence --kind metastable.
#SBATCH --job-name=spherenuc-analysis
#SBATCH --output=spherenuc-%j.log
#SBATCH --ntasks=1
#SBATCH --time=30

# shellcheck source-path=SCRIPTDIR source=common.sh
source "${SPHERENUC_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

files=()
status=0
for radius in "${sweep_radii[@]}"; do
  file=$(sweep_file "$1" "$radius")
  files+=("$file")
  spherenuc profile "$file" --kind metastable --csv >"${file%.h5}.csv" || status=$?
done
spherenuc fit critical-radius --kind metastable "${files[@]}" |
  tee "${file%-R*}-critical-radius.txt"
exit "$status"
