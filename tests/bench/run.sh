#!/usr/bin/env bash
# Runs parts of the benchmark and prints their table; see README.md. `make bench` calls it.
# Usage: run.sh FOLDER [PART]...
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

here=$(dirname "${BASH_SOURCE[0]}")
# shellcheck source-path=SCRIPTDIR
source "$here/../support/models.bash"
# shellcheck source-path=SCRIPTDIR
source "$here/../support/driven.bash"
# shellcheck source-path=SCRIPTDIR
source "$here/measure.bash"
# shellcheck source-path=SCRIPTDIR
source "$here/table.bash"
# shellcheck source-path=SCRIPTDIR
source "$here/parts.bash"

folder=${1:?usage: run.sh FOLDER [PART]...}
shift
(($# > 0)) || set -- "${DEFAULT_PARTS[@]}"
for part; do
    [[ $(type -t "part_$part") == function ]] ||
        die "there is no part '$part'; choose from: ${DEFAULT_PARTS[*]} large versus"
done
for program in jq mpirun; do
    command -v "$program" >/dev/null || die "it needs $program"
done

# Ratios hold only within one run, so no earlier measurement may stay.
rm -rf "$folder/runs"
mkdir -p "$folder/runs"
cd "$folder/runs"

table_start
for part; do
    "part_$part"
done
table_print
table_passed
