#!/usr/bin/env bats
# Which way depth runs: by the mesh's shape, or by --up.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
    FIXTURES=$TESTS_FOLDER/fixtures/version-3
}

# assert_depth MESH EXPR TOLERANCE: throughout the mesh, `depth` is that formula.
assert_depth() {
    agca-viscosity "$1" --level 1 --expr "abs(depth - ($2)) < $3 ? 1 : 2" -q -o /dev/null --json depth.json
    assert_json depth.json '.max == 1'
}

@test "a bowl's depth runs down from its flat top, unless --up says otherwise" {
    run -0 agca-meshgen import "$FIXTURES/bowl.msh" -o bowl.hdf --json mesh.json
    assert_output --partial "up is z: depth runs down from the top at z = 0"
    assert_json mesh.json '.up == "z"'
    assert_depth bowl.hdf -z 1e-6
    run -0 agca-meshgen import "$FIXTURES/bowl.msh" --up radial -o radial.hdf
    assert_output --partial "towards the origin from the top at r = 50000"
    assert_depth radial.hdf '50e3 - r' 1e-6
    # Readers of version 2 take a bowl for radial.
    assert_equal "$(attribute bowl.hdf /agca_format_version)" 3
    assert_equal "$(attribute radial.hdf /agca_format_version)" 1
}

@test "an --up that agrees with the shape changes nothing in the file" {
    agca-meshgen cube -q -o plain.hdf
    agca-meshgen cube --up z -q -o given.hdf
    assert_same_stage mesh plain.hdf given.hdf
    assert_refused 2 "radial" agca-meshgen cube --up y -o mesh.hdf
}

@test "--up holds through refinement, the solve and the maps" {
    agca-meshgen import "$TESTS_FOLDER/fixtures/version-2/quadratic-octant.msh" --up z -q |
        agca-viscosity --level 1 --expr 1 -q | agca-classify --all -q |
        agca-meshgen refine -q --json mesh.json | prepare --level 1 --expr 1
    assert_json mesh.json '.up == "z"'
    solve --density x -o solution.hdf
    assert_equal "$(attribute solution.hdf /agca_format_version)" 3
    rm operators.hdf
    run -0 agca-extract solution.hdf --map 0.1 --grid 2,2 -q
    assert_line --index 0 --regexp '^(# *)?x[[:space:]]y'
}

@test "files of format version 3 still open" {
    agca-solve "$FIXTURES/bowl-operators.hdf" --density 'x*depth/1e18' --initial "$FIXTURES/bowl-solution.hdf" \
        --json report.json
    assert_json report.json '.iterations == 0 and near(.velocity_rms; 8.626110e-04; 1e-5)'
}
