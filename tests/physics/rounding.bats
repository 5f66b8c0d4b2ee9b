#!/usr/bin/env bats
# A mesh whose coordinates were rounded gives the flow of the exact one.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
    # The cube's own coordinates, in the mesh that cube_msh.awk has turned and that lies SHIFT along x.
    SHIFT=0
    U='(2*X+2*y-z)/3' V='(2*y+2*z-X)/3' W='(2*X-y+2*z)/3'
}

# saved_as FORMAT: an MSH 2.2 file from standard input, moved by SHIFT, with its nodes printed so.
saved_as() {
    awk -v f="$1" -v shift="$SHIFT" '/^\$/ { nodes = /^\$Nodes/ }
        nodes && NF == 4 { printf "%d " f " " f " " f "\n", $1, $2 + shift, $3, $4; next } 1'
}

# turned_cube FORMAT: its boundaries 1 to 6 lie at U = 0, U = 1, V = 0, and so on.
turned_cube() {
    awk -v n=3 -v turn=1 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" | saved_as "$1" |
        agca-meshgen import -q --json mesh.json
}

# solve_in_cube OPTION...: X stands for x - SHIFT.
solve_in_cube() {
    solve "${@//X/(x-$SHIFT)}"
}

@test "a rounded plane holds no motion along it" {
    local load=(--bc all=lithostatic --bc "5=free-slip" --gravity '-2/3,1/3,-2/3'
        --density "100 + exp(-20 * (($U-.5)^2 + ($V-.5)^2 + ($W-.5)^2))")
    turned_cube %.17g | prepare --level 2 --expr 1
    solve_in_cube "${load[@]}"
    mv report.json exact.json
    for format in %.7g %.6g %.5f; do
        turned_cube "$format" | prepare --level 2 --expr 1
        solve_in_cube "${load[@]}"
        same_flow exact.json 1e-3
    done
}

@test "far from the origin, walls with six digits are still planes, also once refined" {
    SHIFT=200
    turned_cube %.6g | agca-viscosity --level 1 --expr 1 -q | agca-classify --all -q |
        agca-meshgen refine -q --json refined.json | prepare --level 1 --expr 1
    assert_json mesh.json 'near(.precision; 5e-4; 0.01)'
    assert_json refined.json 'near(.precision; 5e-4; 0.01)'
    # Pure shear has the rms velocity sqrt(2/3).
    RANKS=2 solve --bc all=free-slip --bc 2=normal-velocity:1 --bc 6=normal-velocity:-1
    assert_json report.json 'near(.velocity_rms; 2 / 3 | sqrt; 1e-3)'
    # Between four walls the flow along the duct is free.
    assert_refused 1 "rigid motion" solve --bc all=free-slip --bc 1=open --bc 2=open --force 2,2,-1
}

@test "a stiff plug slides through a rounded duct" {
    SHIFT=20
    turned_cube %.6g | prepare --level 2 --expr "${U//X/(x-20)} < 0.6 ? 1 : 1e6"
    solve --bc all=free-slip --bc 1=normal-velocity:-1 --bc 2=open --tol 1e-8 --precision double
    assert_json report.json 'near(.velocity_rms; 1; 1e-3)'
}

@test "a rounded ball turns freely, and lets a plate turn on it" {
    local ball=$TESTS_FOLDER/fixtures/version-2/quadratic-ball.msh format
    for format in %.17g %.5f; do
        saved_as "$format" <"$ball" | agca-meshgen import --curved -q | prepare --level 2 --expr 1
        solve --bc all=free-slip --gravity radial:r --density '10 + x*y' --tol 1e-9
        [[ -e exact.json ]] || mv report.json exact.json
    done
    same_flow exact.json 1e-3
    run -0 solve --bc all=velocity:-y,x,0
    assert_output ""
}

@test "the pressure under a stretched lid drives no flow along rounded walls" {
    local along="0.1 * sin(pi * $U)" format
    for format in %.17g %.6g; do
        turned_cube "$format" | prepare --level 2 --expr "${W//X/x} > 0.7 && ${U//X/x} < 0.6 ? 1e7 : 1"
        solve_in_cube --bc all=free-slip --bc "6=velocity:$along*2/3,$along*2/3,-$along/3"
        [[ -e exact.json ]] || mv report.json exact.json
    done
    same_flow exact.json 1e-3
}
