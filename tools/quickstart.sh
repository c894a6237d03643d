#!/usr/bin/env bash
# Installs what is missing, builds, runs a small nucleation study under MPI, and reports on it.
# Arguments go to spherenuc-mpi. A study that was interrupted goes on where it stopped.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

tools/packages.sh build report
build build

cores=$(nproc)
run=build/quickstart.h5
mpirun -n $((cores < 13 ? cores : 13)) build/bin/spherenuc-mpi inputs/quickstart.yaml \
  --resume --set output.file=$run "$@"
build/bin/spherenuc profile $run | sed '1,/^$/d' # Leaves out the long table.
build/bin/spherenuc-report $run -o build/quickstart.html
