#!/usr/bin/env bash
# Bisects a mesh at the viscosity's jumps, round after round, as far as a budget of unknowns allows.
# It leaves refined.hdf, and refined-marks.hdf for agca-coarsen.
#
#   --mesh FILE           the mesh to start from (default: a cube of 2 x 2 x 2 cells)
#   --level L             the level of agca-viscosity (default 3)
#   --budget N            the most unknowns (default: by --size, 50000, 1000000 or 10000000)
#   -- OPTION...          the viscosity, as for agca-viscosity (default: a stiff ball)

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/lib/pipeline.sh"

mesh='' level=3 budget='' common=()
viscosity=(--expr '(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.123456789^2 ? 1000 : 1')
while (($# > 0)); do
    case $1 in
    --) viscosity=("${@:2}") && break ;;
    --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
    --mesh) mesh=${2-} ;;
    --level) level=${2-} ;;
    --budget) budget=${2-} ;;
    *) common+=("$1") && shift && continue ;;
    esac
    [[ -n ${2-} ]] || die 2 "$1 needs a value"
    shift 2
done
begin_pipeline "${common[@]}"
need jq "install it"

declare -A budgets=([tiny]=50000 [quick]=1000000 [paper]=10000000)
budget=${budget:-${budgets[$size]}}
[[ $budget =~ ^[0-9]+(\.[0-9]+)?([eE]\+?[0-9]+)?$ ]] ||
    die 2 "--budget needs a number of unknowns, such as 500000 or 2e6, not '$budget'"
budget=$(printf %.0f "$budget")

work=$(mktemp -d "$output/.refine-XXXXXX")
trap 'rm -rf "$work"' EXIT

# mark MESH NAME: writes NAME-viscosity.hdf and NAME-marks.hdf.
mark() {
    launch agca-viscosity "$1" --level "$level" "${viscosity[@]}" -q -o "$2-viscosity.hdf"
    launch agca-classify "$2-viscosity.hdf" -q -o "$2-marks.hdf"
}

# bisect MARKS: writes next.hdf, and sets `marked`, `macros` and `unknowns`.
bisect() {
    agca-meshgen refine "$1" --level "$level" -q -o "$work/next.hdf" --json "$work/next.json"
    read -r marked macros unknowns < <(jq -r '[.marked, .macros, .unknowns] | @tsv' "$work/next.json")
}

if [[ -z $mesh ]]; then
    mesh=$work/cube.hdf
    agca-meshgen cube --cells 2 -q -o "$mesh"
fi

# With no marks, a round copies the mesh and counts its unknowns.
agca-viscosity "$mesh" --level "$level" --expr 1 -q -o "$work/round-viscosity.hdf"
agca-classify "$work/round-viscosity.hdf" --none -q -o "$work/round-marks.hdf"
bisect "$work/round-marks.hdf"
((unknowns <= budget)) ||
    die 1 "the mesh already has $unknowns unknowns on level $level, over the budget of $budget"

for ((round = 0; ; round++)); do
    echo "round $round: $macros macros, $unknowns unknowns"
    mv "$work/next.hdf" "$work/mesh.hdf"
    mark "$work/mesh.hdf" "$work/round"
    bisect "$work/round-marks.hdf"
    if ((marked == 0)); then
        echo "no macro is marked any more"
        break
    elif ((unknowns > budget)); then
        echo "another round would have $unknowns unknowns, over the budget of $budget"
        break
    fi
done

mv "$work/mesh.hdf" "$output/refined.hdf"
mark "$output/refined.hdf" "$output/refined"
echo "next: agca-coarsen $(printf %q "$output/refined-marks.hdf") -o operators.hdf"
