#!/usr/bin/env bats
# A converged solve has the right velocity in its soft rock too, however hard the stiff rock is pushed.

load ../support/helpers
load ../support/physics
load ../support/models
load ../support/driven

setup() {
    common_setup
}

CHESSBOARD='sin(4*pi*x)*sin(4*pi*y)*sin(4*pi*z) > 0'
WAVES=(--density 'sin(3*x+1)*cos(4*y)*cos(2*z)')
MOVING_LID=(--bc 'top=velocity:1e-3*sin(pi*x),0,0' "${WAVES[@]}")

@test "a chessboard under a moving lid has the flow of a far tighter solve" {
    cube | prepare --level 4 --expr "$CHESSBOARD ? 1e10 : 1"
    solve "${MOVING_LID[@]}" --probe 0.37,0.62,0.62 --tol 1e-12 --precision double
    mv report.json tight.json
    RANKS=2 solve "${MOVING_LID[@]}" --probe 0.37,0.62,0.62
    assert_json report.json "near(.velocity_rms; 3.660e-4; 1e-3) and
        near(.probes[0][2]; $(jq '.probes[0][2]' tight.json); 1e-3)"
}

@test "a small residual with a wrong velocity is not called converged, except by the paper's rule" {
    cube | prepare --level 3 --expr "$CHESSBOARD ? 1e10 : 1"
    solve "${MOVING_LID[@]}"
    local first
    first=$(jq '.history | map(. <= 1e-6) | index(true)' report.json)
    run -3 solve "${MOVING_LID[@]}" --max-iterations "$first"
    assert_output --partial "the velocity in the soft rock may be off"
    assert_json report.json '(.converged | not) and .residual <= 1e-6'
    solve "${MOVING_LID[@]}" --preset paper
    assert_json report.json '.history[-2] > 1e-6'
}

@test "a stretched lid, which seals the soft rock in, converges at any contrast" {
    local load=(--bc all=free-slip --bc top=open --bc right=normal-velocity:-1e-3
        --density '(x-.5)^2+(y-.5)^2+(z-.4)^2<.04')
    for contrast in 1e6 1e10; do
        cube | prepare --level 4 --expr "z > 0.75 ? $contrast : 1"
        RANKS=$((${#contrast} - 2)) solve "${load[@]}"
        assert_json report.json '.iterations <= 35 and .changes[0].remedy == "pistons" and
            near(.velocity_rms; 1.515831e-3; 1e-4)'
    done
}

@test "a chessboard of loose stiff blocks converges" {
    cube | prepare --level 4 --evaluation harmonic --expr 'sin(3*pi*x)*sin(3*pi*y)*sin(3*pi*z) > 0 ? 1e8 : 1'
    solve --bc all=free-slip --bc bottom=no-slip --bc top=open "${WAVES[@]}"
    assert_json report.json '.iterations < 150 and near(.velocity_rms; 4.19842e-4; 1e-4) and
        (.changes | map(.remedy) | contains(["robust-z", "pistons", "double"]))'
}

@test "driven models keep their flow when solved tightly, on 3 ranks, in parts, layered or moved" {
    for seed in 5 11 12; do
        driven_check "$seed" >report.json
        assert_json report.json '.outcome == "converged" and (.properties | length) >= 4 and
            .properties.precise.off < 1e-3 and all(.properties[]; .off < 5e-3)'
    done
}

@test "a stall below the tolerance does not pass for convergence" {
    local LOAD
    driven_variant 61 whole
    solve "${LOAD[@]}" --tol 1e-10 --precision double
    mv report.json tight.json
    solve "${LOAD[@]}"
    same_flow tight.json 1e-3
}
