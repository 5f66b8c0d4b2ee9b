# The parts of the benchmark: what each measures, and the floor and aim of each row.
# shellcheck shell=bash

# shellcheck disable=SC2034 # run.sh uses it
DEFAULT_PARTS=(peer operator kernels speedup scaling proportion stages memory iterations lithosphere regional driven shell ranks lone_rank)

# The floors are set for LEVEL 6. A lower one gives a quick trial.
: "${LEVEL:=6}" "${RANK_SIDES:=2 3 4 5}" "${SEEDS:=200}"
LOWER=$((LEVEL - 1))

# solve MODEL LEVEL [VISCOSITY_OPTION]...: measures the pipeline as MODEL-LEVEL.
solve() {
    measure "$1-$2" pipeline --model "$1" --level "$2" --contrast 1e6 "${@:3}"
}

# against_peer MODEL LEVEL PEER_REPEATS [OPTION]...
against_peer() {
    local names=("$1-$2" "peer-$1-$2")
    solve "$1" "$2" "${@:4}"
    REPEATS=$3 measure "${names[1]}" \
        launch bench-peer --model "$1" --level "$2" --contrast 1e6 "${@:4}"
    row "time, peer / agca: $1, level $2" '>= 10' '>= 25' 'b.seconds / a.wall.all' \
        '\(b.seconds | short) s / \(a.wall.all | short) s; \(b.iterations) and \(a.iterations) iterations' \
        "${names[@]}"
    row "  difference of the answers" '<= 1e-3' '' \
        '[map([.velocity_rms, .pressure_rms, .work]) | transpose[] | a / b - 1 | fabs] | max' \
        'relative; the largest of velocity_rms, pressure_rms and work' "${names[@]}"
}

part_peer() {
    against_peer eta4 "$LOWER" "$REPEATS"
    against_peer eta5 "$LOWER" "$REPEATS" --sinkers 16
    against_peer eta6 "$LOWER" "$REPEATS" --sinkers 16
    against_peer eta4 "$LEVEL" 1
    row "peak memory, peer / agca: eta4, level $LEVEL" '>= 4' '>= 8' 'b.peak_bytes / a.peak_bytes' \
        '\(b.peak_bytes / 1e9 | short) GB / \(a.peak_bytes / 1e9 | short) GB' \
        "eta4-$LEVEL" "peer-eta4-$LEVEL"
}

# against_other NAME PIPELINE_OPTION...
against_other() {
    local name="versus-$1"
    measure_in_turn "$name" pipeline "${@:2}"
    row "time, other / this build: $1" '' '' 'b.wall.all / a.wall.all' \
        '\(b.wall.all | short) s / \(a.wall.all | short) s; \(b.iterations) and \(a.iterations) iterations' \
        "$name" "$name-other"
    row "  peak memory, this / other" '' '' 'a.peak_bytes / b.peak_bytes' \
        '\(a.peak_bytes / 1e9 | short) GB / \(b.peak_bytes / 1e9 | short) GB' "$name" "$name-other"
    row "  difference of the answers" '<= 1e-4' '' 'a.velocity_rms / b.velocity_rms - 1 | fabs' \
        'relative, in velocity_rms' "$name" "$name-other"
    compared+=("$name" "$name-other")
}

# The floors only say that this build is no worse than the other.
part_versus() {
    [[ -x ${OTHER-}/agca-solve ]] || die "the part 'versus' needs OTHER, the folder of another build's tools"
    local compared=() sinkers=(--contrast 1e6 --sinkers 16)
    against_other eta4 --model eta4 --contrast 1e6 --level "$LEVEL"
    against_other eta5 --model eta5 "${sinkers[@]}" --level "$LEVEL"
    against_other eta6 --model eta6 "${sinkers[@]}" --level "$LOWER"
    CELLS=$((2 ** (LEVEL - 2))) against_other many-macros --model eta4 --contrast 1e6 --level 3
    CELLS=3 against_other smooth --expr 'exp(4*sin(3*x)*cos(2*y)+3*z)' --level "$LOWER" -- \
        --bc all=free-slip --density 'sin(3*x)*cos(4*y)*sin(3.14*z)' --gravity 0,0,-1
    local mean='[range(0; length; 2) as $r | .[$r] / .[$r + 1] | log] | add / length | exp'
    row "geometric mean: speed" '>= 0.95' '' "map(1 / .wall.all) | $mean" 'of the five' "${compared[@]}"
    row "geometric mean: peak memory" '<= 1.05' '' "map(.peak_bytes) | $mean" 'of the five' "${compared[@]}"
}

# against_product MODEL FLOOR AIM
against_product() {
    local problem=(--model "$1" --level "$LEVEL" --contrast 1e6)
    stages "${problem[@]}"
    measure "operator-$1" launch bench-kernels operators.hdf --operator
    measure "product-$1" launch bench-peer "${problem[@]}" --product
    row "viscous operator, agca / CSR: $1" "$2" "$3" 'a.unknowns_per_second / b.unknowns_per_second' \
        '\(map(.unknowns_per_second / 1e6 | short) | join(" / ")) million unknowns/s; \(100 * a.varying | round) % varying' \
        "operator-$1" "product-$1"
}

# The viscosity of eta3 varies everywhere.
part_operator() {
    against_product eta3 '>= 6' '>= 10'
    against_product eta4 '>= 12' '>= 20'
}

part_kernels() {
    local model kernel
    for model in eta3 eta4; do
        stages --model "$model" --level "$LEVEL" --contrast 1e6
        measure "kernels-$model" launch bench-kernels operators.hdf
        row "memory bandwidth in GB/s" '' '' 'a.bytes_per_second / 1e9' \
            'triad, with the reads that stores cause' "kernels-$model"
        row "peak arithmetic in Gflop/s" '' '' 'a.flops_per_second.double / 1e9' \
            '\(a.simd), double; \(a.flops_per_second.single / 1e9 | short) in single' "kernels-$model"
        jq -r '.kernels | if length > 0 then keys_unsorted[] else error("no kernels") end' "kernels-$model.json" | while read -r kernel; do
            jq ".kernels[\"$kernel\"]" "kernels-$model.json" >kernel.json
            row "  $kernel, share of its bound: $model" '' '' a.share \
                '\(a.bound); \(a.bytes_per_second / 1e9 | short) GB/s, \(a.flops_per_second / 1e9 | short) Gflop/s in \(a.precision)' \
                kernel
        done
    done
}

part_speedup() {
    local ranks
    for ranks in 1 2; do
        RANKS=$ranks measure "speedup-$ranks" pipeline --model eta4 --level "$LEVEL" --contrast 1e6
    done
    row "speed-up of the solve, 1 to 2 ranks" '>= 1.7' '>= 1.9' 'a.seconds / b.seconds' \
        '\(a.seconds | short) s / \(b.seconds | short) s' speedup-1 speedup-2
}

part_scaling() {
    local cells=$((2 ** (LEVEL - 2))) cost='map(1e9 * .seconds / .dofs / .iterations)'
    local detail="\($cost | map(short) | join(\" ns / \")) ns"
    solve eta4 "$LOWER"
    solve eta4 "$LEVEL"
    CELLS=$cells measure many-macros pipeline --model eta4 --level 3 --contrast 1e6
    row "time per unknown and iteration: level $LEVEL / $LOWER" '<= 1.2' '<= 1.0' "$cost | a / b" \
        "$detail" "eta4-$LEVEL" "eta4-$LOWER"
    row "time per unknown and iteration: $((6 * cells ** 3)) macros / 48" '<= 2.5' '<= 1.5' \
        "$cost | a / b" "$detail" many-macros "eta4-$LEVEL"
}

# tenfold WHAT SMALL LARGE: a row for each tool, from two measurements of each_tool.
tenfold() {
    local tool
    for tool in $(jq -r '.cpu | keys_unsorted[]' "$2.json"); do
        row "time of $tool for ten times the $1" '<= 13' '<= 10' \
            "pow(b.cpu.$tool / a.cpu.$tool; 1 / (b.input / a.input | log10))" \
            "\(b.cpu.$tool | short) s for \(b.input) / \(a.cpu.$tool | short) s for \(a.input)" "$2" "$3"
    done
}

# many_centres COUNT: together they fill a twentieth of the cube.
many_centres() {
    awk -v n="$1" 'function draw() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        BEGIN { for (seed = 1; n-- > 0;) print draw(), draw(), draw() }' >centres.txt
    each_tool "$1" cube -- --level 4 --model eta6 --contrast 100 --centres centres.txt \
        --radius "$(jq -n "pow(0.012 / $1; 1 / 3)")" -- --tol 1e-3
}

part_proportion() {
    local cells shell count
    for cells in 8 17; do
        measure "cube-$cells" each_tool $((6 * cells ** 3)) cube --cells "$cells" -- --level 1 --model eta4 --
    done
    tenfold "macros, cube" cube-8 cube-17
    for shell in 5,2 10,5; do
        measure "shell-$shell" each_tool $((60 * ${shell%,*} ** 2 * ${shell#*,})) \
            shell --radii 0.55,1 --curved --lateral "${shell%,*}" --layers "${shell#*,}" -- \
            --level 1 --expr 1 -- --bc all=free-slip --gravity radial:1 --density 'x * y'
    done
    tenfold "macros, shell" shell-5,2 shell-10,5
    for count in 1000 10000 100000; do
        measure "centres-$count" many_centres "$count"
    done
    tenfold "centres, from 1000" centres-1000 centres-10000
    tenfold "centres, from 10000" centres-10000 centres-100000
}

# against_solve MODEL LEVEL [OPTION]...
against_solve() {
    solve "$@"
    row "time, four stages / solve: $1, level $2" '< 0.25' '< 0.1' 'a.wall.stages / a.wall.solve' \
        '\(a.wall.stages | short) s / \(a.wall.solve | short) s' "$1-$2"
}

part_stages() {
    against_solve eta4 "$LOWER"
    against_solve eta5 "$LOWER" --sinkers 16
    against_solve eta6 "$LOWER" --sinkers 16
    against_solve eta4 "$LEVEL"
}

# against_prediction LEVEL STORAGE SOLVE_OPTION VALUE: measures as memory-LEVEL-STORAGE-VALUE.
against_prediction() {
    local name="memory-$1-$2-$4"
    REPEATS=1 STORAGE=$2 measure "$name" pipeline --model eta4 --level "$1" --contrast 1e6 -- "${@:3}"
    REPEATS=1 measure "$name-predicted" predict "${@:3}"
    row "error of memreport: level $1, $2, ${*:3}" '<= 0.1' '' \
        'b.predicted_bytes / a.peak_bytes - 1 | if . < 0 then infinite else . end' \
        '\(b.predicted_bytes / 1e9 | short) GB predicted, \(a.peak_bytes / 1e9 | short) GB used' \
        "$name" "$name-predicted"
}

part_memory() {
    local level storage restart
    for level in "$LOWER" "$LEVEL"; do
        for storage in compact full; do
            for restart in 10 16; do
                against_prediction "$level" "$storage" --restart "$restart"
            done
        done
    done
}

part_large() {
    local level=$((LEVEL + 1))
    local name="memory-$level-compact-12G"
    against_prediction "$level" compact --memory-limit 12G
    row "peak memory in GB: eta4, level $level" '<= 12' '' 'a.peak_bytes / 1e9' \
        '\(a.dofs) unknowns, restart \(a.restart)' "$name"
    row "  iterations" '<= 45' '' a.iterations 'in \(a.precision)' "$name"
    row "  seconds" '' '<= 60' a.wall.all 'the whole pipeline' "$name"
}

part_iterations() {
    local limit level problem ranks name
    while read -r limit level problem; do
        ((level <= LEVEL)) || continue
        for ranks in 1 3; do
            name="iterations-$level-${problem//[^[:alnum:].]/}-$ranks"
            # shellcheck disable=SC2086 # the problem is several options
            REPEATS=1 RANKS=$ranks measure "$name" pipeline --level "$level" --model $problem
            row "iterations: ${problem//--/}, level $level, ranks $ranks" "<= $limit" '' \
                a.iterations 'work \(a.work)' "$name"
        done
    done <<'END'
22 4 eta4 --contrast 1e6
27 5 eta4 --contrast 1e6
28 6 eta4 --contrast 1e6
28 4 eta5 --contrast 1e6 --sinkers 16
28 5 eta5 --contrast 1e6 --sinkers 16
30 4 eta6 --contrast 1e6 --sinkers 16
42 5 eta6 --contrast 1e6 --sinkers 16
50 6 eta6 --contrast 1e6 --sinkers 16
40 4 eta6 --contrast 1e8 --sinkers 16
60 4 eta6 --contrast 1e6 --sinkers 75 --radius 0.05
END
}

# against_ball LEVEL
against_ball() {
    local cost='map(1e3 * .iterating_seconds / .iterations)'
    solve eta4 "$1"
    measure "air-$1" model air "$1"
    row "time per iteration, sticky air / stiff ball: level $1" '<= 3' '' "$cost | a / b" \
        "\($cost | map(short) | join(\" ms / \")) ms; \(a.iterations) and \(b.iterations) iterations" "air-$1" "eta4-$1"
}

# within LIMIT MODEL LEVEL
within() {
    local ranks
    for ranks in 1 3; do
        REPEATS=1 RANKS=$ranks measure "$2-$3-$ranks" model "$2" "$3"
        row "iterations: $2, level $3, ranks $ranks" "<= $1" '' a.iterations \
            'velocity_rms \(a.velocity_rms); \([a.changes[] | "\(.remedy) at \(.iteration)"] | join(", "))' "$2-$3-$ranks"
    done
}

part_lithosphere() {
    within 55 air 4
    within 75 slab 3
    within 110 section 3
    within 45 weak_balls 4
    against_ball 4
    against_ball "$LEVEL"
}

# One rank each, and as many at once as there are ranks elsewhere.
part_regional() {
    local seed names=()
    for ((seed = 1; seed <= SEEDS; seed++)); do
        names+=("regional-$seed/report")
        mkdir -p "regional-$seed"
        (cd "regional-$seed" && RANKS=1 model regional "$seed") &
        # shellcheck disable=SC2153 # measure.bash sets it
        ((seed < RANKS)) || wait -n
    done
    wait
    local counts='map(.iterations) | sort'
    row "regional models that converge, of $SEEDS" ">= $SEEDS" '' 'map(select(.converged)) | length' \
        '\(map(.seconds) | add | short) s in all' "${names[@]}"
    row "  share within 100 iterations" '>= 0.95' '' '(map(select(.iterations <= 100)) | length) / length' \
        "least, median, 90 %, 95 %, most: \($counts | [.[0, (length * (0.5, 0.9, 0.95) | ceil) - 1, -1]] | map(tostring) | join(\", \"))" \
        "${names[@]}"
    row "  share that changes course" '' '' '(map(select(.changes != [])) | length) / length' \
        '\([.[].changes | map(.remedy) | unique[]] | group_by(.) | map("\(.[0]) \(length)") | join(", "))' "${names[@]}"
}

# The same for driven models. A warning excuses a difference, unless it only says that a part of the
# load is zero.
part_driven() {
    local seed property names=()
    for ((seed = 1; seed <= SEEDS; seed++)); do
        names+=("driven-$seed/report")
        mkdir -p "driven-$seed"
        (
            # The tests' settings for MPI would slow the timed parts down.
            # shellcheck source=/dev/null
            source "$MODELS_FOLDER/ranks.bash"
            cd "driven-$seed" && RANKS=1 driven_check "$seed" >report.json
        ) &
        ((seed < RANKS)) || wait -n
    done
    wait
    local spread='sort | [.[(length * (0.5, 0.9, 1) | ceil) - 1] | short | tostring] | join(", ")'
    row "driven models that converge, of $SEEDS" ">= $((SEEDS - SEEDS / 40))" '' \
        'map(select(.outcome == "converged")) | length' \
        "median, 90 %, most iterations: \(map(.iterations) | $spread)" "${names[@]}"
    local silent='map(select(any(.properties[]; .off > 0.01 and (.messages | test("warning: (?!nothing drives)") | not))))'
    row "  off by more than 1 % without a warning" '<= 0' '' "$silent | length" "seeds: \($silent | map(.seed))" \
        "${names[@]}"
    for property in precise layer frame sum ranks; do
        local differences="[.[].properties.$property.off | values]"
        row "  largest difference: $property" '' '' "$differences | max // 0" \
            "of \($differences | length); median, 90 %, most: \($differences | $spread)" "${names[@]}"
    done
}

part_shell() {
    local cost='map(1e9 * .iterating_seconds / .dofs / .iterations)'
    within 20 smooth_load 4
    within 70 shell_balls 4
    measure curved-shell model varying_shell "$LOWER" --curved
    measure flat-shell model varying_shell "$LOWER"
    row "time per iteration, curved / flat shell: level $LOWER" '<= 2.5' '<= 1.7' "$cost | a / b" \
        "\($cost | map(short) | join(\" ns / \")) ns per unknown" curved-shell flat-shell
}

# Each rank gets one cell's worth of the cube. With more ranks than cores, only counts mean anything.
part_ranks() {
    local side ranks
    for side in $RANK_SIDES; do
        ranks=$((side ** 3))
        REPEATS=1 RANKS=$ranks CELLS=$side measure "ranks-$ranks" \
            pipeline --model eta4 --level "$LOWER" --contrast 1e6 -- --restart 30
        row "$ranks ranks: peak memory per rank in MB" '' '' 'a.per_rank.peak_bytes / 1e6' \
            '\(a.dofs) unknowns; coarsest level \(a.coarsest_level)' \
            "ranks-$ranks"
        row "  neighbours" '' '' a.per_rank.neighbours 'the most of any rank' "ranks-$ranks"
        row "  MB sent per iteration" '' '' 'a.per_rank.bytes_per_iteration / 1e6' \
            'in \(a.per_rank.messages_per_iteration | round) messages' "ranks-$ranks"
        row "  reductions per iteration" '' '' a.per_rank.reductions_per_iteration \
            'ranks by level: \(a.level_ranks)' "ranks-$ranks"
        REPEATS=1 RANKS=1 measure "alone-$ranks" \
            launch agca-solve operators.hdf --restart 30 --coarsest-level "$(jq .coarsest_level "ranks-$ranks.json")"
        row "  iterations more than on one rank" '<= 1' '' 'a.iterations - b.iterations' \
            '\(a.iterations) and \(b.iterations)' "ranks-$ranks" "alone-$ranks"
    done
}

lone_rank() {
    bench-lone-rank "$@" >report.json
}

part_lone_rank() {
    local case
    for case in "26 6" "3 9"; do
        local cells=${case% *} level=${case#* } name=lone-${case// /-}
        measure "$name" lone_rank 100000 "$cells" "$level"
        row "rank 0 of 100,000, --cells $cells, level $level: set-up in s" '<= 10' '' a.seconds \
            '\(a.dofs | short) unknowns; \(a.dealing_seconds | short) s to deal \(a.patches) patches' "$name"
        row "  peak memory in MB" '<= 200' '' 'a.peak_bytes / 1e6' 'its fine data included' "$name"
        row "  an iteration without waiting, in ms" '' '' '1e3 * a.iteration_seconds' \
            '\(a.messages) messages of \(a.bytes_sent / 1e6 | short) MB to \(a.neighbours) neighbours; ranks by level: \(a.level_ranks)' \
            "$name"
    done
}
