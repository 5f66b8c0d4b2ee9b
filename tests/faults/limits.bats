#!/usr/bin/env bats
# The limits of docs/limits.md, each refused by the first tool that can know it.

load ../support/helpers

setup() {
    common_setup
}

# scattered COUNT: an MSH file of tetrahedra that do not touch.
scattered() {
    awk -v n="$1" 'BEGIN {
        print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" 4 * n
        for (v = 0; v < 4 * n; v++) print v + 1, 2 * int(v / 4) + (v % 4 == 1), v % 4 == 2, v % 4 == 3
        print "$EndNodes\n$Elements\n" n
        for (t = 1; t <= n; t++) print t, 4, 0, 4 * t - 3, 4 * t - 2, 4 * t - 1, 4 * t
        print "$EndElements" }'
}

TOO_MANY_PARTS='65 unconnected parts, and the limit is 64'

@test "a mesh may have 64 parts, and one of 65 is not even written" {
    scattered 64 | agca-meshgen import -q | agca-viscosity --level 3 --expr 1 -q | agca-classify -q |
        agca-coarsen -q | agca-solve --force 1,0,0 --exact 0,0,0,x -q --json report.json
    assert_json report.json '.converged and .pressure_error < 1e-5'
    scattered 65 >parts.msh
    for ranks in 1 2; do
        assert_refused 1 "$TOO_MANY_PARTS" on_ranks "$ranks" agca-meshgen import parts.msh -o mesh.hdf
    done
    assert [ ! -e mesh.hdf ]
}

@test "files of 65 parts from an older release lead to no solve, but still open" {
    local old=$TESTS_FOLDER/fixtures/65-parts
    assert_refused 1 "$TOO_MANY_PARTS" agca-viscosity "$old/mesh.hdf" --level 1 --expr 1 -o out.hdf
    assert_refused 1 "$TOO_MANY_PARTS" agca-classify "$old/viscosity.hdf" -o out.hdf
    assert_refused 1 "$TOO_MANY_PARTS" agca-meshgen refine "$old/marks.hdf" -o out.hdf
    assert_refused 1 "$TOO_MANY_PARTS" agca-coarsen "$old/marks.hdf" -o out.hdf
    assert_refused 1 "$TOO_MANY_PARTS" agca-memreport "$old/operators.hdf"
    assert_refused 1 "$TOO_MANY_PARTS" agca-solve "$old/operators.hdf" -o out.hdf
    assert [ ! -e out.hdf ]
    run -0 agca-coarsen "$old/operators.hdf" --print 64,0,0
    assert_line --index 0 --partial ": direct"
}

@test "a level or a number of macros is refused from the options alone" {
    assert_refused 2 "--level must be at most 9" agca-meshgen cube --level 10 -o out.hdf
    assert_refused 2 "--level must be at most 9" agca-memreport --cells 1 --level 10
    assert_refused 1 "the limit is 50000000" agca-meshgen cube --cells 203 -o out.hdf
    assert_refused 1 "the limit is 50000000" agca-meshgen shell --radii 1,2 --lateral 913 --layers 1 -o out.hdf
    assert_refused 2 "--cells must be at most 202" agca-memreport --cells 203
    assert_refused 2 "--macros must be at most" agca-memreport --macros 50000001
}

@test "a long expression is refused before the input is read" {
    local long
    long=1$(printf '+x%.0s' {1..8000})
    assert_refused 2 "the limit is 16000" agca-viscosity absent.hdf --level 1 --expr "$long" -o out.hdf
    assert_refused 2 "the limit is 16000" agca-solve absent.hdf --density "$long"
}

@test "too many sinkers are refused before they are sampled" {
    agca-meshgen cube --cells 1 -q -o mesh.hdf
    local model=(agca-viscosity mesh.hdf --level 1 --model eta6 -o out.hdf)
    assert_refused 2 "--sinkers must be at most 100000" "${model[@]}" --sinkers 100001
    seq -f '0 0 %g' 100001 >centres.txt
    assert_refused 1 "the limit of 100000" "${model[@]}" --centres centres.txt
}
