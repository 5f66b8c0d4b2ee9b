#!/usr/bin/env bash
# Figure 12: weak scaling on 1, 2, 4, ... ranks up to --ranks, with the time of each component.
# The times are cached like any result, so use a new --output folder to take them again.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
ranks=2
begin_study "$@"

case $size in
tiny) level=2 macros_per_rank=48 ;;
quick) level=4 macros_per_rank=384 ;;
paper) level=5 macros_per_rank=8 ;;
esac

rank_counts=()
for ((count = 1; count < ranks; count *= 2)); do rank_counts+=("$count"); done
rank_counts+=("$ranks")

# The seconds in the sections whose names match. A section that never ran is absent.
seconds_in() {
    echo "([.timings | to_entries[] | select(.key | test(\"$1\")).value] | add // 0)"
}

# sweep PROBLEM VISCOSITY_OPTION...
sweep() {
    for ranks in "${rank_counts[@]}"; do
        cells=$(jq -n "$macros_per_rank * $ranks / 6 | cbrt | round")
        for preset in paper default; do
            stage meshgen cube --cells "$cells" |
                stage viscosity --level "$level" "${@:2}" --contrast 1e6 |
                stage classify --nu 10 |
                stage coarsen |
                measure solve --preset "$preset" --tol 1e-3 --max-iterations 300 |
                record problem="$1" preset="$preset" "ranks, dofs, iterations, converged, seconds,
                    setup: $(seconds_in '^reading|^set-up'),
                    multigrid: $(seconds_in '^velocity cycle|^stiff bodies'),
                    coarsest: $(seconds_in '^coarsest grid'),
                    schur: $(seconds_in '^Schur|^Z ')"
        done
    done
}

sweep 'η5, 16 sinkers' --model eta5 --sinkers 16
sweep 'η4' --model eta4

# shellcheck disable=SC2016 # the variables are jq's
bars='
    . as $run
    | {"velocity multigrid": .multigrid, "coarsest grid": .coarsest, "Schur complement": .schur,
       "FGMRES and the rest": (.seconds - .setup - .multigrid - .coarsest - .schur), "set-up": .setup}
    | to_entries[]
    | {series: .key, x: "\($run.ranks)", xlabel: "ranks", converged: $run.converged}
      + ((select(.key != "set-up")
          | {panel: "\($run.problem): one iteration", y: (.value / $run.iterations),
             ylabel: "seconds per iteration"}),
         {panel: "\($run.problem): to solution", y: .value, ylabel: "seconds"})'
for preset in paper default; do
    plot "scaling-$preset" "Weak scaling with --preset $preset: level $level, tolerance 1e-3" \
        "select(.preset == \"$preset\") | $bars"
done
