# Measurements. Each has a NAME, runs at most once per benchmark, and leaves NAME.json: its report,
# with every number the median of the repeats.
# shellcheck shell=bash

: "${REPEATS:=3}" "${RANKS:=2}"

# Open MPI on one machine: allow containers, and skip the search for networks.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=${OMPI_MCA_pml:-ob1} OMPI_MCA_btl=${OMPI_MCA_btl:-self,vader}
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

die() {
    echo "bench: error: $*" >&2
    exit 1
}

# launch PROGRAM [OPTION]...: on RANKS ranks, into report.json. Not to converge is a result too.
launch() {
    mpirun --quiet --oversubscribe -n "$RANKS" "$@" --quiet --json report.json </dev/null ||
        (($? == 3))
}

# stages VISCOSITY_OPTION...: makes operators.hdf, of a cube of CELLS and with STORAGE. At these
# sizes a pipe is done before a launcher could have started each stage.
stages() {
    agca-meshgen cube --cells "${CELLS:-2}" -q | agca-viscosity "$@" -q | agca-classify -q |
        agca-coarsen --storage "${STORAGE:-compact}" -q -o operators.hdf
}

# pipeline VISCOSITY_OPTION... [-- SOLVE_OPTION...]: adds the wall times to the solve's report.
pipeline() {
    local problem=()
    while (($# > 0)) && [[ $1 != -- ]]; do
        problem+=("$1")
        shift
    done
    local start=$EPOCHREALTIME
    stages "${problem[@]}"
    local middle=$EPOCHREALTIME
    launch agca-solve operators.hdf "${@:2}"
    local end=$EPOCHREALTIME
    jq ".wall = {stages: ($middle - $start), solve: ($end - $middle), all: ($end - $start)}" \
        report.json >timed.json
    mv timed.json report.json
}

# on_the_clock TOOL [ARGUMENT]...: runs agca-TOOL as one process, and adds its processor time to cpu.json.
on_the_clock() {
    local TIMEFORMAT="{\"$1\": [%U, %S]}"
    { time "agca-$1" "${@:2}" --quiet >/dev/null 2>&3; } 3>&2 2>>cpu.json
}

# each_tool INPUT MESH_OPTION... -- VISCOSITY_OPTION... -- [SOLVE_OPTION]...: reports the processor
# time of every tool. INPUT is the size to hold that against.
each_tool() {
    local input=$1 tool words previous=()
    rm -f cpu.json
    for tool in meshgen viscosity classify coarsen solve; do
        words=()
        if [[ $tool != c* ]]; then
            while shift && (($# > 0)) && [[ $1 != -- ]]; do
                words+=("$1")
            done
        fi
        on_the_clock "$tool" "${previous[@]}" "${words[@]}" -o "$tool.hdf"
        previous=("$tool.hdf")
    done
    on_the_clock memreport coarsen.hdf
    on_the_clock extract solve.hdf --surface all
    jq --slurp "{input: $input, cpu: add | map_values(add)}" cpu.json >report.json
}

# model NAME [ARGUMENT]...: one of ../support/models.bash.
model() {
    "model_$1" "${@:2}"
    launch agca-solve operators.hdf "${LOAD[@]}"
}

# predict [SOLVE_OPTION]...: the memory that a solve of operators.hdf will need.
predict() {
    agca-memreport operators.hdf --ranks "$RANKS" "$@" -q --json report.json >/dev/null
}

# measure NAME COMMAND...: the command writes report.json.
measure() {
    local name=$1 repeat
    [[ ! -e $name.json ]] || return 0
    echo "bench: $name" >&2
    for ((repeat = 0; repeat < REPEATS; repeat++)); do
        run_once "$@"
    done
    take_medians "$name"
}

# measure_in_turn NAME COMMAND...: also measures NAME-other, with the tools in the folder OTHER.
measure_in_turn() {
    local name=$1 repeat
    echo "bench: $name" >&2
    for ((repeat = 0; repeat < REPEATS; repeat++)); do
        PATH=$OTHER:$PATH run_once "$name-other" "${@:2}"
        run_once "$@"
    done
    take_medians "$name-other"
    take_medians "$name"
}

# run_once NAME COMMAND...
run_once() {
    "${@:2}"
    cat report.json >>"$1.repeats"
    rm report.json
}

# take_medians NAME
take_medians() {
    local name=$1
    jq --slurp '
        def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;
        . as $all | reduce (.[0] | del(.history) | paths(numbers)) as $path
            (.[0]; setpath($path; $all | map(getpath($path)) | median))
        | if has("timings") then .iterating_seconds =
              ([.timings | to_entries[] | select(.key | test("^(set-up|reading|writing)") | not).value] | add)
          else . end
        | if has("converged") then .converged = ($all | all(.converged)) else . end
    ' "$name.repeats" >"$name.json"
}
