#!/usr/bin/env bats
# The stress on walls and their topography: whatever the walls are named, and where they meet.
# shellcheck disable=SC2016 # the dollars are awk's

load ../support/helpers
load ../support/physics
load ../support/tables

setup() {
    common_setup
}

# block MOVE [RENAME]: the cube of 2^3 cells, whose walls x = 0, x = 1, y = 0 and so on are the
# boundaries 1 to 6. awk runs MOVE on each node's x, y and z, and RENAME on each triangle's `tag`,
# with x, y and z at its centre in the cube.
block() {
    awk -v n=2 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" | awk -v OFMT=%.17g -v CONVFMT=%.17g '
        function centre(of) { return (of[$6] + of[$7] + of[$8]) / 3 }
        function even(v) { return int(2 * v + 0.5) / 2 }
        NF == 4 { X[$1] = x = even($2); Y[$1] = y = even($3); Z[$1] = z = even($4) }
        NF == 4 { '"$1"'; $2 = x; $3 = y; $4 = z }
        NF == 8 { x = centre(X); y = centre(Y); z = centre(Z); tag = $4; '"${2-}"'; $4 = $5 = tag }
        { print }' | agca-meshgen import -q
}

# surface NAME [OPTION]...: into NAME.tsv.
surface() {
    agca-extract solution.hdf -q -o "$1.tsv" --surface "$@"
}

# among TABLE TABLE: each row of the first is in the second, which is longer.
among() {
    assert_equal "$(grep -cxFf "$1" "$2")" "$(wc -l <"$1")"
    assert [ "$(wc -l <"$2")" -gt "$(wc -l <"$1")" ]
}

@test "the parts of a wall have the level of the whole" {
    block '' 'if (tag > 4 && x > 0.5) tag += 2' | prepare --level 3 --expr 1
    solve --bc all=free-slip --density 'cos(pi*x) * sin(pi*z)' -o solution.hdf
    for part in 5 6 7 8; do
        surface $part --density-jumps 1,1
        assert_below $part.tsv 'topography * pi + cos(pi * x)' 0.08
    done
    surface 8 --density-jumps 1,1 --grid 3,3 --region 0.5,1,0,1
    assert_below 8.tsv 'topography * pi + cos(pi * x)' 0.08
}

@test "a wall is one across a kink, and a leaning side is no part of it" {
    # The flow has the stress diag(2, 0, -2). Half of the top is level, and bears -2. The other half
    # has the slope 1/2, and bears -1.2.
    shear=(--bc 'all=velocity:x,0,-z' --density 0 --tol 1e-11 -o solution.hdf)
    block 'if (x == 1) z *= 1.25' 'if (tag == 6 && x > 0.5) tag = 7' | prepare --level 2 --expr 1
    solve "${shear[@]}"
    for part in 6:1 7:-1; do
        surface "${part%:*}" --density-jumps 1,1
        assert_below "${part%:*}.tsv" "topography - ${part#*:} * 0.8 / (1 + sqrt(0.8))" 1e-6
    done
    block 'x += (1 - x) * z / 2' | prepare --level 2 --expr 1
    solve "${shear[@]}"
    surface 6 --density-jumps 1,1
    assert_below 6.tsv topography 1e-6
}

@test "both spheres of a shell keep their own level in one table" {
    agca-meshgen shell --radii 0.5,1 --curved --layers 1 -q | prepare --level 2 --expr 1
    solve --bc all=free-slip --gravity radial:1 --density '5 + x * y' -o solution.hdf
    for name in all outer inner; do
        surface $name --density-jumps 1,2
    done
    among outer.tsv all.tsv
    among inner.tsv all.tsv
}

@test "a uniform stress is exact on the edges of a sloping wall" {
    # The flow (x, 0, -z) has the stress diag(4, 2, 0). The slopes meet the top at 117 and 153 degrees.
    for lean in 0.5 2; do
        block "x = 3 * x + (1 - x) * z * $lean" | prepare --level 2 --expr 1
        RANKS=$((${#lean} == 1 ? 3 : 1)) solve --tol 1e-11 --force 0,0,0 --bc all=free-slip --bc 6=open \
            --bc 1=velocity:x,0,-z --bc 2=traction:4,0,0 -o solution.hdf
        for wall in "1:4 / (1 + $lean^2)" 2:4 3:2 5:0 6:0; do
            surface "${wall%:*}"
            assert_below "${wall%:*}.tsv" "normal_stress - ${wall#*:}" 1e-6
        done
    done
}

@test "so is a shear, where walls with given velocities meet" {
    # The flow (z, 0, 0) has only the stress sigma_xz = 3.
    block 'x += z / 2' | prepare --level 2 --expr 3
    solve --tol 1e-11 --force 0,0,0 --bc all=velocity:z,0,0 -o solution.hdf
    for wall in 1:-2.4 2:-2.4 3:0 5:0 6:0; do
        surface "${wall%:*}"
        assert_below "${wall%:*}.tsv" "normal_stress - ${wall#*:}" 1e-6
    done
}

@test "a top that is level but for rounding has a map" {
    block 'z = 1 + z / 3 + (x == 0.5 && z == 1) * 1e-5; z = sprintf("%.6g", z)' | prepare --level 1 --expr 1
    solve --density x -o solution.hdf
    surface 6 --grid 5,5
    assert_below 6.tsv 'z - 4 / 3' 2e-5
    agca-extract solution.hdf --map 0 --grid 5,5 -o map.tsv
    assert_below map.tsv 'z - 4 / 3' 2e-5
}
