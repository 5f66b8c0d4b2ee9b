#!/usr/bin/env bats
# Second-order Gmsh meshes. Gmsh 4.8 made those among the fixtures, from the scripts beside them.

load ../support/helpers
load ../support/physics
load ../support/tables

setup() {
    common_setup
    FIXTURES=$TESTS_FOLDER/fixtures/version-2
}

# ball STATEMENTS: the unit ball, after awk has run them on each node's x, y and z, which are $2 to $4.
ball() {
    awk -v OFMT=%.17g -v CONVFMT=%.17g "/EndNodes/ { inside = 0 } inside && NF == 4 { $1 }
        /^.Nodes/ { inside = 1 } { print }" "$FIXTURES/quadratic-ball.msh"
}

@test "--curved makes a ball round, and without it the import is flat" {
    run -0 agca-meshgen import "$FIXTURES/quadratic-ball.msh" -o flat.hdf --json flat.json
    assert_output --partial "--curved"
    assert_json flat.json '.volume < 3.7 and .curved_macros == 0'
    assert_equal "$(attribute flat.hdf /agca_format_version)" 1
    agca-meshgen import "$FIXTURES/quadratic-ball.msh" --curved -o round.hdf --json round.json
    assert_json round.json 'near(.volume; 4.18879; 3e-3)'
    assert_equal "$(attribute round.hdf /agca_format_version)" 2
}

@test "--curved leaves first-order tetrahedra flat, and refuses third-order ones" {
    unstructured 1 >/dev/null
    run -0 agca-meshgen import cube.msh --curved -q -o mesh.hdf
    assert_output --partial "first order"
    assert_equal "$(attribute mesh.hdf /agca_format_version)" 1
    awk '$2 == 4 && NF == 9 { $2 = 29; for (n = 0; n < 16; n++) $0 = $0 " 1" } { print }' cube.msh >third.msh
    assert_refused 1 "-order 2" agca-meshgen import third.msh --curved -o mesh.hdf
}

@test "a tangled element is refused by its position" {
    printf '%s\n' "\$MeshFormat" '2.2 0 8' "\$EndMeshFormat" "\$Nodes" 10 '1 0 0 0' '2 4 0 0' '3 0 4 0' '4 0 0 4' \
        '5 2 2 2' '6 2 2 0' '7 0 2 0' '8 0 0 2' '9 0 2 2' '10 2 0 2' "\$EndNodes" "\$Elements" 1 \
        '1 11 0 1 2 3 4 5 6 7 8 9 10' "\$EndElements" >tangled.msh
    assert_refused 1 "(1, 1, 1) is tangled" agca-meshgen import tangled.msh --curved -o mesh.hdf
    assert [ ! -e mesh.hdf ]
    sed 's/^5 2 2 2/5 2 0 0/' tangled.msh | agca-meshgen import --curved -o mesh.hdf --json report.json
    assert_json report.json '.curved_macros == 0'
}

@test "a free-slip octant has the whole shell's smooth flow, at second order" {
    agca-meshgen import "$FIXTURES/quadratic-octant.msh" --curved -o mesh.hdf
    local load='0.03530504591728229*r*(x^2-y^2)'
    for level in 2 3; do
        prepare mesh.hdf --level "$level" --expr 1
        RANKS=$level solve --bc all=free-slip --gravity radial:1 --density "$load"
        cp report.json "$level.json"
    done
    assert_json 3.json ".iterations < 30 and
        near((4 * .velocity_rms - $(jq .velocity_rms 2.json)) / 3; 3.054528888e-3; 0.005)"
    solve --bc all=free-slip --gravity radial:1 --density "$load + 100 * (1 + depth)"
    same_flow 3.json 0.01
}

@test "a free-slip body turns freely about its axes of symmetry, and about no other" {
    local twist=(--bc all=free-slip --force '-y,x,0')
    # shellcheck disable=SC2016 # for awk
    for shape in '' '$4 *= 0.7'; do
        ball "$shape" | agca-meshgen import --curved | prepare --level 2 --expr 1
        assert_refused 1 "leave a rigid motion free" solve "${twist[@]}"
        solve --bc all=free-slip --force '0,0,x^2+y^2'
        assert_json report.json '.iterations < 30 and .velocity_rms < 0.03'
    done
    # shellcheck disable=SC2016
    ball '$2 *= 0.7' | agca-meshgen import --curved | prepare --level 2 --expr 1
    solve "${twist[@]}"
    assert_json report.json '.iterations < 40 and .velocity_rms > 0.3'
}

@test "fluxes are judged on the curved faces" {
    # shellcheck disable=SC2016 # for awk
    ball '$2 += 3' | agca-meshgen import --curved | prepare --level 2 --expr 1
    solve --bc 'skin=velocity:z*(x-3)*z, z*y*z, (z*z-1)*z' --max-iterations 40
    assert_refused 1 "net flux of 12.5" solve --bc skin=velocity:x-3,y,z
}

@test "quadratic files of format version 2 still open" {
    agca-solve "$FIXTURES/quadratic-operators.hdf" --bc all=free-slip --gravity radial:1 --density x \
        --json report.json
    assert_json report.json 'near(.velocity_rms; 1.291473e-02; 1e-5)'
}

@test "the true sphere has values, though the faces lie inside it" {
    for digits in 17 6; do
        ball "for (c = 2; c <= 4; c++) \$c = sprintf(\"%.${digits}g\", \$c)" |
            agca-meshgen import --curved -q | prepare --level 2 --expr 1
        solve --bc all=free-slip --gravity radial:r --density -z --probe 0.6,0,0.8 -o ball.hdf
        agca-extract ball.hdf --surface skin --grid 37,19 --density-jumps 1,1 -q -o top.tsv
        assert_below top.tsv 'abs(topography - 0.2 * sin(lat * pi / 180)) + abs(depth)' 0.015
        agca-extract ball.hdf --map 0 --grid 37,19 -o map.tsv
        assert_same map.tsv top.tsv north 2e-4
        assert_below map.tsv 'north + cos(lat * pi / 180) / 105' 1e-3
        assert_refused 1 "every point lies outside" agca-extract ball.hdf --map -0.02 --grid 37,19
    done
}

@test "so have both spheres of a chunk, up to its edges" {
    agca-meshgen import "$FIXTURES/quadratic-octant.msh" --curved -q | prepare --level 1 --expr 1
    solve --bc all=free-slip --gravity radial:1 --density x -o octant.hdf
    for depth in 0 1; do
        agca-extract octant.hdf --map $depth --region 0,90,0,90 --grid 31,31 -o map.tsv
        assert_below map.tsv "depth - $depth" 0
    done
}
