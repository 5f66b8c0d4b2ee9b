#!/usr/bin/env bash
# Figure 11: iterations against the level, for the paper's solver and for the default one.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

case $size in
tiny) levels=(2) solver=(--max-iterations 5) ;;
quick) levels=(3 4 5) solver=(--max-iterations 160 --restart 160) ;;
paper) levels=(3 4 5 6 7) solver=(--max-iterations 500 --restart 100) ;;
esac

# sweep PROBLEM VISCOSITY_OPTION...
sweep() {
    for preset in paper default; do
        for level in "${levels[@]}"; do
            stage meshgen cube --cells 2 |
                stage viscosity --level "$level" "${@:2}" --contrast 1e6 |
                stage classify --nu 10 |
                stage coarsen |
                measure solve --preset "$preset" "${solver[@]}" |
                record problem="$1" preset="$preset" 'level, dofs, iterations, converged, outcome'
        done
    done
}

sweep η1 --model eta1
sweep η2 --model eta2
sweep η4 --model eta4
sweep 'η5, 16 sinkers' --model eta5 --sinkers 16

# On level 5 these two would take longer than all the rest.
[[ $size != quick ]] || levels=(3 4)
sweep 'η6, 8 sinkers' --model eta6 --sinkers 8
sweep 'η6, 16 sinkers' --model eta6 --sinkers 16

plot levels 'AGCA against the level: 48 macros, ν = 10, contrast 1e6' '
    {panel: "--preset \(.preset)", series: .problem, converged,
     x: .level, xlabel: "level of the velocity", y: .iterations, ylabel: "FGMRES iterations"}'
