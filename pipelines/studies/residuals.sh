#!/usr/bin/env bash
# The core of Figures 7 and 8, in few enough solves to run at the paper's size: the residual
# histories of DCA and AGCA on three unaligned jumps, at a high and a low contrast.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

# A restart would hurt only the slower method, so there is none, and the memory sets the cap.
case $size in
tiny) level=2 cap=5 ;;
quick) level=4 cap=85 ;;
paper) level=6 cap=85 ;;
esac
declare -A rule=([DCA]=--none [AGCA]=--nu=10)

# compare PROBLEM CONTRAST VISCOSITY_OPTION...
compare() {
    for coarsening in DCA AGCA; do
        stage meshgen cube --cells 2 |
            stage viscosity --level "$level" --contrast "$2" "${@:3}" |
            stage classify "${rule[$coarsening]}" |
            stage coarsen |
            measure solve --preset paper --max-iterations "$cap" --restart "$cap" |
            record problem="$1" contrast="$2" coarsening="$coarsening" \
                'dofs, marked, iterations, converged, outcome, residual, peak_bytes, history'
    done
}

for contrast in 1e6 1e2; do
    compare 'η2, unaligned cube' "$contrast" --model eta2
    compare 'η4, ball' "$contrast" --model eta4
    compare 'η6, 4 sharp sinkers' "$contrast" --model eta6 --sinkers 4
done
compare 'η2, harmonic' 1e6 --model eta2 --evaluation harmonic

# shellcheck disable=SC2016 # the variable is jq's
plot residuals "The relative residual with the paper's solver: 48 macros, level $level" '
    . as $run | .history | fromjson | to_entries | .[1:][]
    | {panel: $run.problem, series: "\($run.coarsening), contrast \($run.contrast | tick_label)",
       x: .key, xlabel: "FGMRES iteration", scattered: true,
       y: .value, ylabel: "", ylog: true,
       converged: ($run.converged or .key < $run.iterations)}'
