#!/bin/bash
# Checks a run and submits it to SLURM with the settings in site.sh.

usage() {
  cat <<'TEXT'
Usage: submit.sh [--SBATCH-OPTION[=VALUE]]... KIND ARGUMENT...

  study INPUT [--set KEY=VALUE]...         one study
  radius-sweep INPUT [--set KEY=VALUE]...  R = 4 to 10 as a job array, then the analysis
  array LIST                               one study for each line of LIST, as a job array
  paper LIST                               the same, then the paper's report; see tools/paper.sh

Files are written in the working directory. Prints the number of each job.

Example:
  jobscripts/submit.sh --time=2:00:00 radius-sweep inputs/radius-sweep.yaml
TEXT
}

SPHERENUC_JOBSCRIPTS=$(dirname "$(readlink -f "$0")")
export SPHERENUC_JOBSCRIPTS
# shellcheck source-path=SCRIPTDIR source=common.sh
source "$SPHERENUC_JOBSCRIPTS/common.sh"

given=()
while [[ ${1:-} == -* ]]; do
  [[ $1 != -h && $1 != --help ]] || { usage && exit; }
  given+=("$1")
  shift
done
(($# >= 2)) || { usage >&2 && exit 2; }
kind=$1
shift

# Refuses a bad input now, and not after hours in the queue. Raises `ranks` to its states.
ranks=1
check() {
  local states
  states=$(spherenuc-mpi "$@" --resume --check | sed -n 's/^# \([0-9]*\) states\?,.*/\1/p')
  ((states <= ranks)) || ranks=$((states < max_ranks ? states : max_ranks))
}

# submit SBATCH_ARGUMENT... prints the job's number.
submit() {
  sbatch --parsable --export=ALL "${sbatch_options[@]}" "$@" | cut -d';' -f1
}

# submit_runs KIND ARGUMENT...
submit_runs() {
  submit --ntasks="$ranks" --time="$time_limit" "${range[@]}" "${given[@]}" \
    "$SPHERENUC_JOBSCRIPTS/$1.sbatch" "${@:2}"
}

# submit_after JOB SCRIPT ARGUMENT... keeps to the account and queue that were given, but not to
# the size or time.
submit_after() {
  local option queue=()
  for option in "${given[@]}"; do
    [[ ! $option =~ ^--(account|partition|qos)= ]] || queue+=("$option")
  done
  submit "${queue[@]}" --dependency="afterok:$1" --kill-on-invalid-dep=yes \
    "$SPHERENUC_JOBSCRIPTS/$2.sbatch" "${@:3}"
}

range=()
case $kind in
study)
  check "$@"
  submit_runs study "$@"
  ;;
array | paper)
  lines=$(list_runs "$1")
  while IFS= read -r line; do
    split_run "$line"
    check "${arguments[@]}"
  done <<<"$lines"
  range=(--array="1-$(wc -l <<<"$lines")")
  job=$(submit_runs array "$1")
  echo "$job"
  [[ $kind == array ]] || submit_after "$job" paper-report
  ;;
radius-sweep)
  for radius in "${sweep_radii[@]}"; do
    sweep_run "$radius" "$@"
    check "${arguments[@]}"
  done
  range=(--array="$(IFS=, && echo "${sweep_radii[*]}")")
  job=$(submit_runs radius-sweep "$@")
  echo "$job"
  submit_after "$job" sweep-analysis "$1"
  ;;
*)
  usage >&2
  exit 2
  ;;
esac
