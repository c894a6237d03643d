#!/usr/bin/env bash
# Runs the linters on all code. clang-tidy needs build/, configured with tests and benchmarks.
set -euo pipefail
# shellcheck source=tools/common.sh
source "$(dirname "$0")/common.sh"

tools/packages.sh lint
code=(include src tools tests benchmarks examples jobscripts)

find "${code[@]}" \( -name '*.[ch]pp' -o -name '*.inc' \) -print0 |
  xargs -0 clang-format --dry-run --Werror
find "${code[@]}" \( -name '*.sh' -o -name '*.sbatch' -o -name 'spherenuc-report.in' \) -print0 |
  xargs -0 shellcheck --external-sources .ci/run
"$PYTHON" -m flake8 "${code[@]}"
"$PYTHON" -m mypy --config-file tools/python/pyproject.toml tools/python/spherenuc benchmarks

# clang-tidy borrows a neighbour's flags for a file that is not in the build.
find "${code[@]}" -name '*.cpp' -print0 |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build --quiet --extra-arg=-Iinclude \
    --extra-arg=-Wno-unknown-warning-option 2> >(grep -v 'warnings\? generated' >&2)
