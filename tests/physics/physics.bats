#!/usr/bin/env bats
# Forces, boundary conditions and units, against exact solutions.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
}

@test "a linear flow and pressure are reproduced, corners included" {
    local u='x+2*y-z,3*x-2*y+z,x-y+z+1' p='2*x-y+3*z'
    for mesh in "unstructured 2 1" "agca-meshgen shell --radii 1,2 --lateral 1 --layers 1 -q"; do
        $mesh | prepare --level 2 --expr 7
        for preset in default paper; do
            RANKS=3 solve --preset "$preset" --bc "all=velocity:$u" --force 2,-1,3 --exact "$u,$p" --tol 1e-11
            assert_json report.json '.velocity_error < 1e-8 and .pressure_error < 1e-6'
        done
    done
}

# shellcheck disable=SC2154 # problems.sh sets them
solve_burstedde() {
    load ../../pipelines/benchmarks/problems.sh
    prepare --level "$1" --expr "$burstedde_viscosity"
    solve "${burstedde[@]}" --tol 1e-9
}

@test "Burstedde's benchmark converges with second order" {
    for mesh in cube "unstructured 2"; do
        $mesh | solve_burstedde 3
        mv report.json coarse.json
        $mesh | solve_burstedde 4
        jq -s . coarse.json report.json >both.json
        assert_json both.json '(.[0].velocity_error / .[1].velocity_error | log2 | . > 1.9 and . < 2.3) and
            .[0].pressure_error > 2 * .[1].pressure_error and near(.[1].velocity_rms; 4.1628459; 1e-3)'
    done
}

@test "SolCx has the known rms velocity" {
    for case in "3 1.196708e-3" "4 1.245173e-3"; do
        cube | prepare --level "${case% *}" --expr 'x < 0.5 ? 1 : 1e6'
        solve --bc all=free-slip --force '0,0,sin(pi*z)*cos(pi*x)' --tol 1e-8
        assert_json report.json "near(.velocity_rms; ${case#* }; 2e-6)"
    done
}

@test "free-slip works on planes of any orientation" {
    unstructured 2 | prepare --level 3 --expr 1
    solve --bc all=free-slip --density 'sin(pi*z)*cos(pi*x)' --gravity 0,0,1 --tol 1e-9
    # The exact flow has the rms velocity 1 / (4 sqrt(2) pi^2).
    assert_json report.json 'near(.velocity_rms; 0.017911224; 0.03)'
    mv report.json straight.json
    unstructured 2 1 | prepare --level 3 --expr 1
    RANKS=3 solve --bc all=free-slip --density 'sin(pi*(2*x-y+2*z)/3)*cos(pi*(2*x+2*y-z)/3)' \
        --gravity 2/3,-1/3,2/3 --tol 1e-9
    assert_json report.json "near(.velocity_rms; $(jq .velocity_rms straight.json); 2e-3)"
}

@test "free-slip on a curved surface is refused" {
    agca-meshgen shell --radii 1,2 --lateral 1 --layers 1 -q | prepare --level 2 --expr 1
    assert_refused 1 "would lock" solve --bc outer=free-slip
}

@test "an open boundary fixes the pressure, and later conditions win" {
    cube | prepare --level 2 --expr 5
    solve --bc top=no-slip --bc all=free-slip --bc top=open --bc left=velocity:1,0,0 --bc left=free-slip \
        --density 2 --gravity 0,0,-10 --exact '0,0,0,20*(1-z)' --probe 0.3,0.3,0
    assert_json report.json '.velocity_error < 1e-9 and .pressure_error < 1e-8 and near(.probes[0][3]; 20; 1e-9)'
}

@test "rigid motions that no wall holds are removed, unless the force drives them" {
    cube | prepare --level 3 --expr '1 + 1e4 * (abs(x-0.5) < 0.125 && abs(y-0.5) < 0.125 && abs(z-0.5) < 0.125)'
    for walls in all=open bottom=free-slip; do
        for preset in default paper; do
            RANKS=2 solve --preset "$preset" --bc all=open --bc "$walls" --force 'x-0.5,0.5-y,0' \
                --probe 0.5,0.5,0.5 --probe 1,0.5,0.5
            assert_json report.json '.probes[1][0] as $u | $u > 0 and (.probes[0][:2] | all(fabs < 0.02 * $u))'
        done
    done
    assert_refused 1 "rigid motion" solve --bc all=open --bc bottom=free-slip --force 1,0,0
}

@test "units do not matter" {
    local ball='((x/L-0.4)^2 + (y/L-0.5)^2 + (z/L-0.6)^2 < 0.04)'
    cube | prepare --level 3 --expr "1e-3 + 1e3 * ${ball//L/1}"
    solve --density "${ball//L/1}" --probe 0.4,0.5,0.6
    jq -s . marks.json report.json >unit.json
    agca-meshgen box --cells 2,2,2 --size 1e6,1e6,1e6 -q | prepare --level 3 --expr "1e18 + 1e24 * ${ball//L/1e6}"
    solve --density "50 * ${ball//L/1e6}" --gravity 0,0,-10 --probe 4e5,5e5,6e5
    # u scales like f L^2 / eta, and p like f L.
    jq -s . unit.json marks.json report.json >all.json
    assert_json all.json '.[0][1] as $a | .[2] as $b | .[0][0].marked == .[1].marked and
        ($a.iterations - $b.iterations | fabs) <= 2 and near($b.velocity_rms; 5e-7 * $a.velocity_rms; 1e-6) and
        near($b.probes[0][2]; 5e-7 * $a.probes[0][2]; 1e-6) and
        near($b.pressure_rms; 5e8 * $a.pressure_rms; 1e-5) and near($b.work; 2.5e14 * $a.work; 1e-6)'
}

@test "a hydrostatic force does not fool the stopping rule" {
    local ball='((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2 < 0.01)'
    for contrast in 1 1e6; do
        cube | prepare --level 3 --expr "1 + $contrast * $ball"
        solve --force "0,0,-0.1 * $ball" --tol 1e-8
        mv report.json anomaly.json
        solve --force "0,0,-3300 - 0.1 * $ball"
        assert_json report.json "near(.velocity_rms; $(jq .velocity_rms anomaly.json); 1e-4) and
            near(.work; $(jq .work anomaly.json); 1e-4)"
        solve --force 0,0,-3300
        assert_json report.json ".velocity_rms < 1e-4 * $(jq .velocity_rms anomaly.json)"
    done
}

@test "a density may come from a formula, regions, a profile or a grid" {
    unstructured 2 | prepare --level 2 --expr 1
    printf 'depth density\n0 3\n1 5\n' >profile.txt
    printf '# POINTS: 1 1 2\n0 0 0 5\n0 0 1 3\n' >grid.txt
    solve --density 5-2*z --gravity x,0,0
    mv report.json formula.json
    for source in --density-profile=profile.txt --density-grid=grid.txt; do
        solve "$source" --gravity x,0,0
        assert_json report.json "near(.work; $(jq .work formula.json); 1e-6)"
    done
    solve --density-region 1=4 --probe 0.5,0.5,0
    assert_json report.json 'near(.probes[0][3]; 2; 1e-6)'
}

@test "radial gravity pulls towards the centre" {
    agca-meshgen shell --radii 1,2 --lateral 1 --layers 1 -q | prepare --level 2 --expr 1
    solve --force '-2*x*z/r,-2*y*z/r,-2*z*z/r'
    mv report.json force.json
    solve --density z --gravity radial:2 --probe 0,0,1.3
    assert_json report.json "near(.work; $(jq .work force.json); 1e-9) and .probes[0][2] < 0"
}

@test "without a force the flow is zero, with a warning" {
    cube | prepare --level 1 --expr 1
    run -0 solve
    assert_output --partial "nothing drives the flow"
    assert_json report.json '.converged and .iterations == 0 and .velocity_rms == 0'
}

@test "the errors against --exact are L2 norms over the volume" {
    agca-meshgen box --cells 1,1,1 --size 2,2,2 -q | prepare --level 2 --expr 1
    solve --exact 3,0,4,x
    assert_json report.json 'near(.velocity_error; 25 * 8 | sqrt; 1e-9) and near(.pressure_error; 8 / 3 | sqrt; 1e-9)'
}

@test "a stiff plate that the boundary moves does not fool the stopping rule" {
    cube | prepare --level 3 --expr 'z > 0.75 ? 1e6 : 1'
    local plate=(--bc all=free-slip --bc left=open --bc right=open --bc bottom=no-slip --bc 'top=velocity:1,0,0')
    solve "${plate[@]}" --tol 1e-12
    mv report.json tight.json
    solve "${plate[@]}"
    assert_json report.json "near(.pressure_rms; $(jq .pressure_rms tight.json); 1e-4)"
}

@test "a stiff lid that floats under an open top converges, in double if need be" {
    cube | prepare --level 3 --expr 'z > 0.75 ? 1e6 : 1'
    solve --bc all=free-slip --bc top=open --force 0,0,x-0.5 --precision double
    mv report.json double.json
    RANKS=3 solve --bc all=free-slip --bc top=open --force 0,0,x-0.5 --max-iterations 120
    assert_json report.json "near(.work; $(jq .work double.json); 1e-4) and (.history | length) == .iterations + 1"
}

@test "each part of a mesh has its own pressure constant and its own balance" {
    two_parts | prepare --level 3 --expr 1
    RANKS=3 solve --force 1,0,0 --exact 0,0,0,x
    assert_json report.json '.pressure_error < 1e-7'
    assert_refused 1 "rigid motion" solve --bc all=open \
        --force 'x < 1.5 ? 1000*(x-0.25) : 1,x < 1.5 ? 1000*(y-0.25) : 0,x < 1.5 ? 1000*(z-0.25) : 0'
}
