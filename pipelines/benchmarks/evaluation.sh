#!/usr/bin/env bash
# The error of each --evaluation of agca-viscosity, for a stiff body, a plate and a weak zone.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
# shellcheck source=pipelines/benchmarks/problems.sh
source "$pipelines/benchmarks/problems.sh"
begin_study "$@"

case $size in
tiny) levels=(2) evaluations=(harmonic) ;;
quick) levels=(4 5) evaluations=(analytic p1 arithmetic geometric harmonic) ;;
paper) levels=(4 5 6) evaluations=(analytic p1 arithmetic geometric harmonic) ;;
esac

# compare PROBLEM MESH VISCOSITY TRUE_SPEED SOLVE_OPTION...
compare() {
    for evaluation in "${evaluations[@]}"; do
        for level in "${levels[@]}"; do
            stage viscosity --level "$level" --expr "$3" --evaluation "$evaluation" <<<"$2" |
                stage classify |
                stage coarsen |
                measure solve "${@:5}" --max-iterations 200 |
                record problem="$1" evaluation="$evaluation" "level, iterations, converged,
                    error: ((.probes[0][:3] | map(. * .) | add | sqrt) / $4 - 1)"
        done
    done
}

cube=$(stage meshgen cube --cells 2)
box=$(stage meshgen "${plate_mesh[@]}")
compare 'stiff ball' "$cube" "$sphere_viscosity" "$sphere_speed" "${sphere[@]}"
define_plate 250e3
compare 'plate on the mesh' "$box" "$plate_viscosity" "$plate_speed" "${plate[@]}"
define_plate 255e3
compare 'plate off the mesh' "$box" "$plate_viscosity" "$plate_speed" "${plate[@]}"
compare 'weak zone' "$cube" "$zone_viscosity" "$zone_speed" "${zone[@]}"

plot evaluation 'The error in the speed, by --evaluation' '
    {panel: .problem, series: .evaluation, converged,
     x: .level, xlabel: "level of the velocity", y: (.error | fabs), ylabel: "relative error", ylog: true}'
