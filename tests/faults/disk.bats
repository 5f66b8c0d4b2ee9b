#!/usr/bin/env bats
# Too little room for the output is found before the work. An output that is lost costs nothing else.
# shellcheck disable=SC2016 # inner shells expand these

load ../support/helpers

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    make_stages --level 3 --model eta4
    agca-meshgen shell --radii .5,1 --curved -q | agca-viscosity --level 2 --expr '2 + x' -q |
        agca-classify -q | agca-coarsen -q -o shell.hdf
}

setup() {
    common_setup
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

# capped KIBIBYTES COMMAND...: no file may grow beyond that.
capped() {
    bash -c 'ulimit -f "$1" && exec "${@:2}"' - "$@"
}

# on_disk KIBIBYTES COMMAND...: the folder `disk` has that much room.
on_disk() {
    unshare -rm bash -c 'mount -t tmpfs -o "size=$1k" tmpfs disk && "${@:2}"' - "$@"
}

need_disk() {
    mkdir disk
    on_disk 4 true 2>/dev/null || skip "cannot mount a small private disk"
}

kibibytes() {
    echo $(($(stat -c %s "$1") / 1024))
}

@test "a solve is refused at once if its file would not fit, and runs if it does" {
    local options size
    for options in "operators.hdf" "operators.hdf --stress --density x" "operators.hdf --view-level 2" \
        "shell.hdf --density x --gravity radial:1" "shell.hdf --density x --view-level 1"; do
        # shellcheck disable=SC2086 # one word per option
        set -- agca-solve $options --tol 0.5 -o solution.hdf
        "$@" -q
        size=$(kibibytes solution.hdf)
        assert_refused 1 "File too large; the output needs about" capped "$size" "$@"
        refute_output --partial iteration
        capped $((size * 102 / 100 + 128)) "$@" -q
    done
}

@test "a full disk is found before the solve, and the smaller view that is advised fits" {
    need_disk
    export -f on_ranks
    for ranks in 1 2; do
        assert_refused 1 "No space left on device" \
            on_disk 700 on_ranks "$ranks" agca-solve operators.hdf -o disk/solution.hdf
        assert_output --partial "--view-level 0 would save"
        refute_output --partial iteration
    done
    on_disk 700 agca-solve operators.hdf --view-level 0 -q -o disk/solution.hdf
    assert_refused 1 "set TMPDIR" on_disk 700 bash -c 'TMPDIR=disk agca-solve operators.hdf -o - >solution.hdf'
    refute_output --partial iteration
    assert_refused 1 "standard output: No space" on_disk 700 bash -c 'agca-solve operators.hdf -o - >disk/solution.hdf'
    refute_output --partial iteration
}

@test "checkpoints need room for two files" {
    need_disk
    local solve=(agca-solve operators.hdf --tol 0.5 -q)
    "${solve[@]}" -o solution.hdf
    local size
    size=$(kibibytes solution.hdf)
    on_disk $((size * 3 / 2)) "${solve[@]}" -o disk/solution.hdf
    assert_refused 1 "twice that with --checkpoint" on_disk $((size * 3 / 2)) "${solve[@]}" --checkpoint 1e-9 -o disk/solution.hdf
    assert_silent on_disk $((size * 9 / 4)) "${solve[@]}" --checkpoint 1e-9 -o disk/solution.hdf
}

@test "the stages with large files are refused before their work" {
    assert_refused 1 "the output needs at least" capped 1000 agca-viscosity mesh.hdf --level 5 --expr '1 + x' -o out.hdf
    refute_output --partial "elements on level"
    assert_refused 1 "the output needs at least" capped 1000 agca-coarsen marks.hdf --storage full -o out.hdf
    refute_output --partial "Galerkin operators"
}

@test "every stage keeps its summary and its report when its output is lost" {
    local command
    for command in "meshgen cube" "viscosity mesh.hdf --level 2 --expr 1" "classify viscosity.hdf" \
        "coarsen marks.hdf" "solve operators.hdf --probe .5,.5,.5"; do
        # shellcheck disable=SC2086 # one word per option
        set -- agca-$command
        "$@" -o out.hdf --json kept.json 2>kept.log
        assert_refused 1 "No space left" "$@" -o /dev/full --json lost.json
        assert_line "$(grep -v ' s\b\|out.hdf\|iB' kept.log | tail -1 | grep . || tail -1 kept.log)"
        refute_output --partial "the solution is in"
        assert_json lost.json "(.output_error | test(\"No space\")) and
            keys - [\"output_error\"] == $(jq -c keys kept.json)"
    done
    assert_json lost.json ".converged and .probes == $(jq -c .probes kept.json)"
}

@test "a lost output outranks a failure to converge, and a lost report is named too" {
    assert_refused 1 "No space left" agca-solve operators.hdf --max-iterations 1 -o /dev/full --json report.json
    assert_line --partial "warning: not converged"
    assert_json report.json '.outcome == "max-iterations"'
    assert_refused 1 "'/dev/full': No space left on device; cannot write to standard output" \
        bash -c 'agca-classify viscosity.hdf -o /dev/full --json - >/dev/full'
}

@test "an output that is lost on one rank leaves the report" {
    assert_refused 1 "File too large" on_ranks 2 bash -c '((${PMIX_RANK:-$PMI_RANK} == 0)) || ulimit -f 1000
        OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo exec "$@"' - \
        agca-solve operators.hdf -o out.hdf --json report.json
    assert_json report.json '.converged and .ranks == 2 and has("output_error")'
}

@test "every text and every report may meet a closed pipe, but a stage file is then lost" {
    agca-solve operators.hdf --tol 0.5 -q -o solution.hdf
    mkfifo pipe
    # The pipe's only reader has left before the tool starts.
    local closed=(bash -c 'exec 4<>pipe 5>pipe 4<&-; exec "$@" >&5' -) command
    for command in {meshgen,viscosity,classify,coarsen,solve,extract,memreport}" --"{help,version} \
        "memreport --cells 2 --level 3" "coarsen marks.hdf --print 0,0,0" \
        {"extract solution.hdf --map 0.5 --grid 2,2","classify viscosity.hdf"}" -o out --json -"; do
        # shellcheck disable=SC2086 # one word per option
        assert_silent "${closed[@]}" agca-$command -q
    done
    assert_refused 3 "not converged" "${closed[@]}" agca-solve operators.hdf --max-iterations 1 --json -
    assert_refused 1 "Broken pipe" "${closed[@]}" agca-classify viscosity.hdf --json report.json
    assert_json report.json '.output_error | test("Broken pipe")'
    "${closed[@]}" bash -c 'exec "$@" 2>&1' - agca-solve operators.hdf --tol 0.5 -o unheard.hdf
    assert_same_stage solution solution.hdf unheard.hdf
    assert_refused 1 "No space left" bash -c 'agca-memreport --cells 2 --level 3 >/dev/full'
}
