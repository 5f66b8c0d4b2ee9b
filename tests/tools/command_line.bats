#!/usr/bin/env bats
# What the frame gives every tool: options, help, progress and the report.

load ../support/helpers

setup() {
    common_setup
}

@test "every tool has a version, and help with examples" {
    for tool in "$AGCA_BIN"/agca-*; do
        run -0 "$tool" --version
        assert_output --regexp "^${tool##*/} [0-9]+\.[0-9]+\.[0-9]+$"
        run -0 "$tool" --help
        assert_line --index 0 --partial "Usage: ${tool##*/} "
        assert_line "Examples:"
        assert_line --regexp '^  --json PATH  +write'
    done
}

@test "malformed numbers are usage errors" {
    for level in 4x 4.0 1e0 0x4 ' 4' 4,4; do
        assert_refused 2 "--level needs a whole number, not '$level'" agca-viscosity --level "$level"
    done
    for contrast in nan inf 1e999 1e 1,5 0x10; do
        assert_refused 2 "--contrast needs a finite number" agca-viscosity --contrast "$contrast"
    done
    assert_refused 2 "--size needs 3 finite numbers" agca-meshgen box --size 1,2
    assert_refused 2 "--size needs 3 finite numbers" agca-meshgen box --size 1,2,3,
}

@test "numbers out of range are usage errors" {
    assert_refused 2 "--level must be at least 1" agca-viscosity --level 0
    assert_refused 2 "--level must be at most 9" agca-viscosity --level 4294967300
    assert_refused 2 "--contrast must be positive" agca-viscosity --contrast -1
}

@test "unknown, repeated, conflicting and incomplete options are usage errors" {
    assert_refused 2 "unknown option '--lev'" agca-viscosity --lev 3
    assert_refused 2 "--level is given twice" agca-viscosity --level 3 --level 4
    assert_refused 2 "--nu and --all exclude each other" agca-classify --nu 1 --all
    assert_refused 2 "--nu needs a value" agca-classify --nu
    assert_refused 2 "--output needs a value" agca-classify -o ''
    assert_refused 2 "--all takes no value" agca-classify --all=1
    assert_refused 2 "--storage must be compact or full, not 'half'" agca-coarsen --storage half
    assert_refused 2 "unexpected argument 'b'" agca-classify a b
}

@test "three ranks report a usage error once" {
    assert_refused 2 "unknown option" on_ranks 3 agca-classify --bogus
}

@test "values may be attached, and -- ends the options" {
    agca-meshgen cube --cells=1 -o-mesh.hdf
    agca-viscosity --level=1 --expr='x==x' --json=report.json --output=/dev/null -- -mesh.hdf
    assert_json report.json '.elements == 48'
}

@test "progress goes to standard error, and -q silences it" {
    run -0 --separate-stderr agca-meshgen cube -o mesh.hdf
    assert_output ""
    # shellcheck disable=SC2154 # `run` sets it
    assert_regex "$stderr" "agca-meshgen: 48 macros"
    run -0 agca-meshgen cube -q -o mesh.hdf
    assert_output ""
}

@test "the report may go to standard output, but not where the output goes" {
    agca-meshgen cube -o mesh.hdf --json - >report.json
    assert_json report.json '.macros == 48'
    assert_refused 2 "the same place" agca-meshgen cube --json -
    assert_refused 2 "the same place" agca-meshgen cube -o new.hdf --json ./new.hdf
}

@test "any name stays valid JSON" {
    # shellcheck disable=SC2016 # these are Gmsh's section marks
    printf '%s\n' '$MeshFormat' '2.2 0 8' '$EndMeshFormat' \
        '$PhysicalNames' 1 $'3 7 "it\'s \\ caf\xc3\xa9 \xe9\tx"' '$EndPhysicalNames' \
        '$Nodes' 4 '1 0 0 0' '2 1 0 0' '3 0 1 0' '4 0 0 1' '$EndNodes' \
        '$Elements' 1 '1 4 2 7 1 1 2 3 4' '$EndElements' >one.msh
    agca-meshgen import one.msh -o mesh.hdf --json report.json
    run -0 jq -r '.regions[0].name' report.json
    assert_output $'it\'s \\ caf\xc3\xa9 \xc3\xa9\tx'
}

@test "a terminal is neither written to nor read from" {
    command -v script >/dev/null || skip "script is not installed"
    assert_refused 2 "binary file to a terminal" script -qec "agca-meshgen cube" /dev/null </dev/null
    assert_refused 2 "no input" script -qec "agca-classify -o marks.hdf" /dev/null </dev/null
}

@test "the stages start without the solver's libraries" {
    for tool in meshgen viscosity classify coarsen extract; do
        run -0 ldd "$AGCA_BIN/agca-$tool"
        assert_output --partial libc.so
        refute_output --regexp 'libHYPRE|libcholmod'
    done
}
