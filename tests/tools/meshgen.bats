#!/usr/bin/env bats
# Cubes and boxes.

load ../support/helpers

setup() {
    common_setup
}

@test "a cube has six macros per cell, and named sides" {
    agca-meshgen cube --cells 3 -o mesh.hdf --json report.json
    assert_json report.json '.macros == 162 and .vertices == 64 and near(.volume; 1; 1e-14)'
    assert_json report.json '[.boundaries[].name] == ["left","right","front","back","bottom","top"]'
    assert_equal "$(table mesh.hdf /mesh/tagged_faces | wc -l)" $((3 * 6 * 9 * 2))
}

@test "a box has its own cells and size" {
    agca-meshgen box --cells 3,2,1 --size 3e6,1e6,0.5e6 -o mesh.hdf --json report.json
    assert_json report.json '.macros == 36 and near(.volume; 1.5e18; 1e-14)'
    assert_equal "$(table mesh.hdf /mesh/vertices | tail -3 | xargs)" "3000000 1000000 500000"
}

@test "very flat elements draw a warning, also with -q" {
    run -0 agca-meshgen box --size 1000,1000,1 -q -o mesh.hdf
    assert_output --partial "warning: some elements are very flat"
}

@test "stretched cells draw a warning, whose advice draws none" {
    run -0 agca-meshgen box --cells 8,1,2 --size 2800e3,20e3,700e3 -q -o mesh.hdf
    assert_output --partial "--cells 140,1,35 or --size 2.8e+06,350000,700000 gives"
    run -0 agca-meshgen box --cells 140,1,35 --size 2800e3,20e3,700e3 -q -o mesh.hdf
    assert_output ""
    run -0 agca-meshgen shell --radii 9,10 -q -o mesh.hdf
    assert_output --partial "--lateral 21 --layers 2 gives"
    run -0 agca-meshgen shell --radii 9,10 --lateral 21 -q -o mesh.hdf
    assert_output ""
}

@test "a curved shell has its true volume, and layers that suit it" {
    agca-meshgen shell --radii 1.22,2.22 --lateral 6 --curved -o mesh.hdf --json report.json
    assert_json report.json '.macros == 60 * 36 * 3 and near(.volume; 38.2235; 1e-5)'
    assert_refused 2 "between 1 and 2, and 2.5 is not" agca-meshgen shell --radii 1,2 --curved --interfaces 1.5,2.5 -o bad.hdf
    assert_refused 2 "twice" agca-meshgen shell --radii 1,2 --curved --interfaces 1.5,1.5 -o bad.hdf
    assert_refused 2 "--curved" agca-meshgen shell --radii 1,2 --interfaces 1.5 -o bad.hdf
    agca-meshgen shell --radii 1,2 --curved --interfaces 1.5,1.9 -o mesh.hdf
    assert_refused 1 "higher --level" agca-viscosity mesh.hdf --level 2 --expr 1 -o bad.hdf
}

@test "options must fit the kind of mesh" {
    assert_refused 2 "name a kind of mesh" agca-meshgen
    assert_refused 2 "not 'ball'" agca-meshgen ball
    assert_refused 2 "--cells needs a whole number" agca-meshgen cube --cells 2,2,2
    assert_refused 2 "--cells needs 3 whole numbers" agca-meshgen box --cells 2
    assert_refused 2 "--cells must be at least 1" agca-meshgen box --cells 2,0,2
    assert_refused 2 "--size applies only to a box" agca-meshgen cube --size 1,1,1
    assert_refused 2 "--layers applies only to a shell" agca-meshgen box --layers 2
    assert_refused 2 "unexpected argument" agca-meshgen cube extra
}

@test "too many macros are refused" {
    assert_refused 1 "the limit is 50000000" agca-meshgen cube --cells 50000000 -o mesh.hdf
    assert [ ! -e mesh.hdf ]
}
