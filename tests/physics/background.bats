#!/usr/bin/env bats
# The hydrostatic background: layers stay at rest, and leave the flow of an anomaly as it is.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
}

SIDES=(--bc left=lithostatic --bc right=lithostatic --bc front=lithostatic --bc back=lithostatic)

# at_rest [OPTION]...
at_rest() {
    solve "$@"
    assert_json report.json '.background and .converged and .velocity_rms == 0'
}

# hides BACKGROUND ANOMALY TOLERANCE [OPTION]...: the background changes neither flow nor iterations.
hides() {
    RANKS=1 solve --density "$2" "${@:4}"
    assert_json report.json '(.background | not) and .velocity_rms > 0'
    mv report.json anomaly.json
    solve --density "($1) + ($2)" "${@:4}"
    same_flow anomaly.json "$3"
    assert_json report.json ".background and (.iterations - $(jq .iterations anomaly.json) | fabs) <= 1"
}

# relief AWK_EXPRESSION: a cube whose top, boundary 1, is raised by that much. Its bottom is boundary 2.
relief() {
    awk -v n=4 -f "$TESTS_FOLDER/support/cube_msh.awk" | awk '
        function wall(a, b, c) {
            if (Z[a] Z[b] Z[c] == "111") faces[++count] = "2 2 1 1 " a " " b " " c
            if (Z[a] Z[b] Z[c] == "000") faces[++count] = "2 2 2 2 " a " " b " " c
        }
        NF == 4 { x = $2; y = $3; Z[$1] = $4; $4 = sprintf("%.17g", $4 * (1 + '"$1"')) }
        NF == 9 { wall($6, $7, $8); wall($6, $7, $9); wall($6, $8, $9); wall($7, $8, $9) }
        $0 == 320 { $0 = 384 }
        /EndElements/ { for (f = 1; f <= count; f++) print 320 + f, faces[f] }
        { print }' | agca-meshgen import -q --json mesh.json
}

@test "layers under sticky air rest, and a ball in them flows as it does alone" {
    agca-meshgen box --size 700e3,700e3,700e3 -q |
        prepare --level 3 --expr 'z>650e3 ? 1e18 : z>550e3 ? 1e23 : 1e21'
    local layers='z>650e3 ? 0 : 3300' ball='(x-350e3)^2+(y-350e3)^2+(z-300e3)^2<1e10 ? -100 : 0'
    local model=(--bc all=free-slip --gravity '0,0,-9.81')
    at_rest "${model[@]}" --density "$layers"
    hides "$layers" "$ball" 1e-9 "${model[@]}"
    assert_json report.json "near(.work; $(jq .work anomaly.json); 1e-9)"
    at_rest "${model[@]}" "${SIDES[@]}" --density "$layers" --probe 1e5,2e5,640e3 --probe 1e5,2e5,660e3
    assert_json report.json 'near(.probes[0][3]; 3300 * 9.81 * 10e3; 1e-9) and (.probes[1][3] | fabs) < 1'
    hides "$layers" "$ball" 1e-9 "${model[@]}" "${SIDES[@]}"
}

@test "the pressure includes a smooth background, under gravity that varies with height" {
    unstructured 2 | prepare --level 2 --expr 1
    at_rest --density 'exp(-z)' --gravity '0,0,-2+z' --exact '0,0,0,(1-z)*exp(-z)' --probe 0.3,0.4,0.1 \
        --probe 0.6,0.2,0.7
    assert_json report.json '.pressure_error < 1e-10 and
        near(.probes[0][3] - .probes[1][3]; 0.9 * (-0.1 | exp) - 0.3 * (-0.7 | exp); 1e-9)'
}

@test "gravity may be tilted, and a jump may be thin or run through quadrature points" {
    cube | prepare --level 2 --expr 1
    at_rest --density 'x+2*y+3*z > 5.8 ? 0 : 3300 - 9*(x+2*y+3*z)^2' --gravity -1,-2,-3
    at_rest --density 'x+z > 1.25 ? 1 : 3' --gravity -9.81,0,-9.81
    at_rest --density 'abs(z - 0.5173) < 0.001 ? 100 : 0'
}

@test "a background may come from regions or a table" {
    awk -v n=2 -f "$TESTS_FOLDER/support/cube_msh.awk" |
        awk 'NF == 4 { $4 = $4 > 0.9 ? 1 : $4 > 0.1 ? 0.6 : 0 } NF == 9 && $1 > 20 { $4 = 2 } { print }' |
        agca-meshgen import -q | prepare --level 2 --expr 1
    at_rest --density-region 1=3300 --density-region 2=1000 --bc all=lithostatic --probe 0.5,0.5,0.1
    assert_json report.json 'near(.probes[0][3]; 0.4 * 1000 + 0.5 * 3300; 1e-10)'
    printf '%s\n' 'depth density' '0 2700' '0.1 2800' '0.1 3300' '0.45 3500' '1 4400' >profile.txt
    at_rest --density-profile profile.txt --bc all=lithostatic --probe 0.5,0.5,0
    assert_json report.json 'near(.probes[0][3]; 0.1 * 2750 + 0.35 * 3400 + 0.55 * 3950; 1e-10)'
}

@test "an anomaly may fill most of a level, or all of the box" {
    cube | prepare --level 2 --expr 'z > 0.8 ? 1e-2 : 1'
    local layers='z > 0.83 ? 0 : 4000 - 700*z'
    hides "$layers" '80 * (abs(x-0.5) < 0.4 && abs(z-0.4) < 0.2)' 1e-9 "${SIDES[@]}"
    hides "$layers" '80 * (x < 0.7 && z > 0.6 && z < 0.83)' 1e-9 "${SIDES[@]}"
    hides "$layers" '80 * exp(-50 * ((x-0.5)^2 + (z-0.4)^2))' 3e-3 "${SIDES[@]}"
    RANKS=3 hides "$layers" '30 * sin(9*x + 7*z) * cos(8*y - 5*z)' 1e-3 --bc all=free-slip
}

@test "an interface that undulates has its background at mid-height" {
    cube | prepare --level 2 --expr 1
    # Before the first iteration, the pressure is the background's alone.
    run -3 solve --density 'z > 0.6 + 0.2*sin(2*pi*x) ? 0 : 1' "${SIDES[@]}" --max-iterations 0 --probe 0,0,0
    assert_json report.json 'near(.probes[0][3]; 0.6; 0.03)'
}

@test "a shell's background under radial gravity leaves the flow alone" {
    agca-meshgen shell --radii 1.22,2.22 --lateral 1 --layers 1 -q | prepare --level 2 --expr 1
    local layers='1000 * (3 - r + (r < 1.6))'
    at_rest --density "$layers" --gravity 'radial:1/r^2'
    at_rest --density "$layers" --gravity -x,-y,-z --bc outer=lithostatic
    hides "$layers" 'r * (x^2 - y^2)' 1e-3 --gravity radial:1
}

@test "a planet may have a vertex at its centre" {
    awk -v n=2 -f "$TESTS_FOLDER/support/cube_msh.awk" |
        awk 'NF == 4 { for (a = 2; a <= 4; a++) $a = int(2 * $a + 0.5) - 1 } { print }' |
        agca-meshgen import -q | prepare --level 2 --expr 1
    at_rest --density-region 1=3 --gravity radial:r --probe 0,0,0 --probe 1,1,0
    assert_json report.json 'near(.probes[0][3] - .probes[1][3]; 3; 1e-9)'
}

@test "other gravity has no background, and a hydrostatic load under it draws a warning" {
    cube | prepare --level 2 --expr 1
    run -0 solve --density 1 --gravity y,x,1
    assert_output --partial "spurious flow"
    assert_refused 1 "one direction or is radial" solve --density 1 --gravity y,x,1 --bc left=lithostatic
}

# The pressure of a constant density is exact on these elements, so a force gives the reference.
@test "open walls stay free of traction, and the work stays that of the whole force" {
    relief '0.2 * x * (1 - y)' | prepare --level 2 --expr 1
    for walls in 1=open all=open 1=no-slip; do
        local options=(--bc "$walls" --bc '2=velocity:x,0,y-0.5' --tol 1e-10 --probe '0.3,0.4,0.5')
        solve --force 0,0,-30 "${options[@]}"
        mv report.json force.json
        run -0 solve --density 3 --gravity 0,0,-10 "${options[@]}"
        if [[ $walls == all=open ]]; then assert_output --partial lithostatic; else refute_output --partial lithostatic; fi
        same_flow force.json 1e-6
        assert_json report.json ".background and near(.work; $(jq .work force.json); 1e-6) and
            near(.probes[0][3]; $(jq '.probes[0][3]' force.json); 1e-6)"
    done
}

@test "lithostatic walls bear the weight up to the plain, not up to a peak" {
    relief '0.2 * (x > 0.4 && x < 0.6 && y > 0.4 && y < 0.6)' | prepare --level 1 --expr 1
    local tx='3*(1-z) * ((x < 1e-9) - (x > 1-1e-9))'
    solve --density 3 --bc "all=traction:$tx,${tx//x/y},0" --bc 1=open --bc 2=no-slip
    mv report.json traction.json
    solve --force 0,0,-3 --bc all=lithostatic --bc 1=open --bc 2=no-slip
    same_flow traction.json 1e-6
}

@test "each part of a mesh has its own background" {
    two_parts | prepare --level 2 --expr 1
    at_rest --density 'x < 1.5 ? 1 + (z < 0.3) : exp(z)'
}

@test "the file holds the whole pressure, and a solve resumes from it" {
    cube | prepare --level 2 --expr 1
    local model=(--density '(z < 0.6 ? 3300 : 1000) + (x < 0.3 && z < 0.4)' --bc top=open)
    solve "${model[@]}" -o solution.hdf
    table solution.hdf /solution/pressure | jq -s '{largest: max}' >stored.json
    assert_json stored.json 'near(.largest; 0.4 * 1000 + 0.6 * 3300; 1e-3)'
    mv report.json first.json
    solve "${model[@]}" --initial solution.hdf
    assert_json report.json '.iterations == 0'
    same_flow first.json 1e-12
    cube | prepare --level 3 --expr 1
    run -3 solve "${model[@]}" --initial solution.hdf --max-iterations 0
    assert_json report.json '.history[0] < 5'
}

@test "a noisy log is a background like any other" {
    cube | prepare --level 2 --expr 1
    awk 'BEGIN { print "depth density"; for (i = 0; i < 20000; i++) print i / 19999, 2500 + i * i * 7919 % 101 }' >log.txt
    local ball='(x-0.5)^2 + (y-0.5)^2 + (z-0.4)^2 < 0.04'
    solve --density "$ball" "${SIDES[@]}"
    mv report.json anomaly.json
    solve --field well=log.txt --density "well + ($ball)" "${SIDES[@]}"
    same_flow anomaly.json 1e-6
}

@test "--no-background takes the load as it is" {
    cube | prepare --level 2 --expr 1
    solve --force '0,0,-exp(3*z)-x' --probe 0.3,0.4,0.5
    mv report.json force.json
    solve --density 'exp(3*z)+x' --no-background --probe 0.3,0.4,0.5
    same_flow force.json 1e-9
    assert_json report.json '.background | not'
    solve --density '5+(x<0.5)*(z<0.5)' "${SIDES[@]}" --tol 1e-9
    mv report.json split.json
    solve --density '5+(x<0.5)*(z<0.5)' "${SIDES[@]}" --tol 1e-9 --no-background
    same_flow split.json 1e-6
}

@test "the same pressure on all open walls drives no flow, however they are curved" {
    local pressure='traction:-1e4*x/r,-1e4*y/r,-1e4*z/r' ball=$TESTS_FOLDER/fixtures/version-2/quadratic-ball.msh
    agca-meshgen shell --radii 0.5,1 --curved --layers 1 -q | prepare --level 2 --expr 1
    local model=(--bc inner=free-slip --density '1000+x*y' --gravity radial:1)
    solve "${model[@]}" --bc outer=open --probe 0,0,0.8
    mv report.json open.json
    solve "${model[@]}" --bc "outer=$pressure" --probe 0,0,0.8
    same_flow open.json 1e-6
    assert_json report.json "near(.probes[0][3] - $(jq '.probes[0][3]' open.json); 1e4; 1e-9)"

    awk -v CONVFMT=%.17g '/^\$/ { nodes = /^\$Nodes/ } nodes && NF == 4 { $4 *= 1.25 } 1' "$ball" |
        agca-meshgen import --curved -q | prepare --level 2 --expr 1
    solve --bc all=open --force y,x,0
    mv report.json open.json
    local length='sqrt(x^2+y^2+(0.64*z)^2)'
    run -0 solve --bc "all=traction:-1e4*x/$length,-1e4*y/$length,-6400*z/$length" --force y,x,0
    assert_output --partial "taken for a pressure"
    same_flow open.json 1e-6
}

@test "a planet of quadratic elements rests under an open top" {
    agca-meshgen import "$TESTS_FOLDER/fixtures/version-2/quadratic-ball.msh" --curved -q |
        prepare --level 2 --expr 1
    at_rest --bc all=open --gravity radial:10 --density 4000
    hides 4000 'x*y' 1e-3 --bc all=open --gravity radial:10
}

@test "a model with a ridge floats on a lithostatic bottom" {
    relief '0.04 * (x - 0.5) + 0.04 * (x == 0)' | prepare --level 2 --expr 1
    local model=(--density 1 --bc all=free-slip --bc "1=open")
    solve "${model[@]}" --bc 2=lithostatic
    mv report.json floating.json
    solve "${model[@]}" --bc "2=traction:0,0,$(jq .volume mesh.json)"
    same_flow floating.json 1e-4
}

@test "a flat wall is no sphere, far from the origin or around it" {
    local placing
    # shellcheck disable=SC2016 # for awk
    for placing in '$2 += 500; $3 += 4200' '$2 -= 0.5; $3 -= 0.5; $4 -= 0.5'; do
        awk -v n=3 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" |
            awk -v CONVFMT=%.17g '/^\$/ { nodes = /^\$Nodes/ }'" nodes && NF == 4 { $placing } 1" |
            agca-meshgen import -q | prepare --level 1 --expr 1
        solve --bc 3=traction:0,1e6,0 --bc 4=traction:0,-1e6,0
        assert_json report.json '.velocity_rms == 0'
    done
}

@test "a hydrostatic force draws a warning, and rests between walls whose velocity is zero" {
    cube | prepare --level 2 --expr 1
    run -0 solve --bc top=velocity:0,0,0 --force 0,0,-1
    assert_output --partial "Give it as --density"
    assert_json report.json '.velocity_rms < 1e-10'
}

# cylinder: the unstructured cube, mapped onto a cylinder of radius 1. Boundary 1 is its side.
cylinder() {
    awk -v n=4 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" | awk -v CONVFMT=%.17g '
        /^\$/ { nodes = /^\$Nodes/ }
        nodes && NF == 4 { x = 2*$2 - 1; y = 2*$3 - 1; $2 = x * sqrt(1 - y*y/2); $3 = y * sqrt(1 - x*x/2) }
        NF == 8 && $4 <= 4 { $4 = $5 = 1 } 1' | agca-meshgen import -q 2>/dev/null
}

@test "a pressure on facets exerts no shear, and a shear that is meant stays" {
    cylinder | prepare --level 1 --expr 1
    local x='x/hypot(x,y)' y='y/hypot(x,y)'
    run -0 solve --bc "1=traction:-1e3*$x,-1e3*$y,0" --bc 6=traction:0,0,-1e3
    assert_output --partial "taken for a pressure"
    assert_json report.json '.velocity_rms == 0'
    run -0 solve --bc "1=traction:-10*$x-$y,-10*$y+$x,0" --bc 6=traction:0,0,-10
    refute_output --partial "taken for a pressure"
    assert_json report.json '.velocity_rms > 0.5'
}

@test "a load across the free motions does not drive them" {
    awk -v n=3 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" | agca-meshgen import -q | prepare --level 1 --expr 1
    # Uniaxial compression has the strain rates 1/6, 1/6 and -1/3.
    solve --bc all=open --bc 5=free-slip --bc 6=traction:0,0,-1
    assert_json report.json 'near(.velocity_rms; 1 / 24 | sqrt; 1e-4)'
}

@test "layers with relief float on a lithostatic bottom" {
    cube | prepare --level 3 --expr 1
    local model=(--bc all=free-slip --bc top=open --density 'z < 0.37 + 0.01*cos(pi*x) ? 2 : 1')
    solve "${model[@]}" --bc bottom=traction:0,0,1.37
    mv report.json held.json
    solve "${model[@]}" --bc bottom=lithostatic
    same_flow held.json 1e-3
}
