#!/usr/bin/env bash
# Figure 9: iterations and marked macros for the smoothed cube, against its steepness omega and the
# marking threshold nu.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

case $size in
tiny) level=2 omegas=(10 1000) thresholds=(10 1e5) solver=(--max-iterations 5) ;;
quick)
    level=4 omegas=(10 30 100 1000) thresholds=(10 1e3 1e4 1e5)
    solver=(--max-iterations 160 --restart 160)
    ;;
paper)
    level=6 omegas=(1 3 10 30 100 300 1000) thresholds=(0.1 10 1e3 1e4 1e5 1e6)
    solver=(--max-iterations 500 --restart 100)
    ;;
esac

for nu in "${thresholds[@]}"; do
    for omega in "${omegas[@]}"; do
        stage meshgen cube --cells 2 |
            stage viscosity --level "$level" --model eta3 --omega "$omega" --contrast 1e6 |
            stage classify --nu "$nu" |
            stage coarsen |
            measure solve --preset paper "${solver[@]}" |
            record nu="$nu" omega="$omega" 'macros, marked, iterations, converged, outcome'
    done
done

plot threshold "The threshold ν on η3 with the paper's solver: contrast 1e6, level $level" '
    {series: "ν = \(.nu)", x: .omega, xlabel: "steepness ω", xlog: true}
    + ({panel: "Convergence", y: .iterations, ylabel: "FGMRES iterations", converged},
       {panel: "Marks", y: .marked, ylabel: "Galerkin macros, of \(.macros)"})'
