#!/usr/bin/env bash
# Figures 7 and 8: iterations with DCA and with AGCA, for the six models and five evaluations,
# against the contrast, the steepness and the number of sinkers.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

evaluations=(analytic p1 arithmetic harmonic geometric)
case $size in
tiny)
    level=2 solver=(--max-iterations 5) evaluations=(p1)
    contrasts=(1e4) omegas=(100) sinkers=(2) small_sinkers=(2)
    ;;
quick)
    level=4 solver=(--max-iterations 160 --restart 160)
    contrasts=(1e2 1e4 1e6 1e8) omegas=(10 100 1000) sinkers=(1 4 8) small_sinkers=(4 16)
    ;;
paper)
    level=6 solver=(--max-iterations 500 --restart 100)
    contrasts=(1e0 1e2 1e4 1e6 1e8) omegas=(10 30 100 300 1000)
    sinkers=(1 2 4 8 12 16) small_sinkers=(1 4 8 16 32 64)
    ;;
esac
declare -A rule=([DCA]=--none [AGCA]=--nu=10)

# sweep PROBLEM 'VISCOSITY OPTIONS' PARAMETER VALUE...
sweep() {
    local problem=$1 model parameter=$3
    read -ra model <<<"$2"
    for value in "${@:4}"; do
        for evaluation in "${evaluations[@]}"; do
            for coarsening in DCA AGCA; do
                stage meshgen cube --cells 2 |
                    stage viscosity --level "$level" "${model[@]}" "--$parameter" "$value" \
                        --evaluation "$evaluation" |
                    stage classify "${rule[$coarsening]}" |
                    stage coarsen |
                    measure solve --preset paper "${solver[@]}" |
                    record problem="$problem" parameter="$parameter" value="$value" \
                        evaluation="$evaluation" coarsening="$coarsening" \
                        'marked, iterations, converged, outcome, residual'
            done
        done
    done
}

sweep 'η1, aligned cube' '--model eta1' contrast "${contrasts[@]}"
sweep 'η2, unaligned cube' '--model eta2' contrast "${contrasts[@]}"
sweep 'η3, smoothed cube' '--model eta3' omega "${omegas[@]}"
sweep 'η4, ball' '--model eta4' contrast "${contrasts[@]}"
sweep 'η5, smooth sinkers' '--model eta5' sinkers "${sinkers[@]}"
sweep 'η6, sharp sinkers, r = 0.1' '--model eta6 --radius 0.1' sinkers "${sinkers[@]}"
sweep 'η6, sharp sinkers, r = 0.05' '--model eta6 --radius 0.05' sinkers "${small_sinkers[@]}"

for coarsening in DCA AGCA; do
    plot "convergence-${coarsening,,}" "$coarsening with the paper's solver: 48 macros, level $level" "
        select(.coarsening == \"$coarsening\") | {
            panel: .problem, series: .evaluation, converged,
            x: .value, xlabel: .parameter, xlog: true,
            y: .iterations, ylabel: \"FGMRES iterations\"}"
done
