#!/usr/bin/env bats
# The error estimate, against the true errors of problems whose answers are known.
# shellcheck disable=SC2154 # problems.sh sets the variables

load ../support/helpers
load ../support/physics
load ../../pipelines/benchmarks/problems.sh

setup() {
    common_setup
}

# assert_fair VALUE ESTIMATE TRUTH: the estimate is between half and five times the true error.
assert_fair() {
    assert_json report.json "$2 / ($1 / $3 - 1 | fabs) | . >= 0.5 and . <= 5"
}

@test "SolCx is resolved, has a fair estimate, and gains by extrapolation" {
    cube | prepare --level 4 --expr "$solcx_viscosity"
    run -0 solve "${solcx[@]}" --estimate-error --probe 0.2,0.3,0.4 --probe 0,0,0
    assert_output ''
    assert_fair .velocity_rms .estimated_error.velocity_rms "$solcx_rms"
    assert_json report.json ".resolved and near(.observed_order.velocity_rms; 2; 0.15) and
        near(.extrapolated.velocity_rms; $solcx_rms; 0.3 * (1 - .velocity_rms / $solcx_rms)) and
        .estimated_error.probes[0] > 0 and .estimated_error.probes[1] == 0"
}

@test "the shell's smooth load has a fair estimate" {
    agca-meshgen "${shell_mesh[@]}" -q | prepare --level 3 --expr 1
    solve --bc all=free-slip --gravity radial:1 --density '0.03530504591728229*r*(x^2-y^2)' --estimate-error
    assert_fair .velocity_rms .estimated_error.velocity_rms "$shell_rms"
}

@test "the Stokes sphere has a fair estimate, at no more memory" {
    cube | prepare --level 5 --expr "$sphere_viscosity"
    solve "${sphere[@]}" --estimate-error
    assert_fair .velocity_rms .estimated_error.velocity_rms 4.3356e-6
    assert_fair '-.probes[0][2]' '.estimated_error.probes[0]' "$sphere_speed"
    assert_json report.json '.peak_bytes < 1.05 * .per_rank.peak_bytes'
}

@test "a cantilever is not resolved, and is not extrapolated" {
    define_plate 250e3
    agca-meshgen "${plate_mesh[@]}" -q | prepare --level 4 --expr "$plate_viscosity"
    run -0 solve "${plate[@]}" --estimate-error
    assert_output --partial "warning: the problem is not resolved"
    assert_json report.json '.converged and .resolved == false and
        (.extrapolated.probes[0] | length > 2 and (.[2] | type) == "null")'
    assert_fair '-.probes[0][2]' '.estimated_error.probes[0]' "$plate_speed"
}

@test "a coarser level is the problem of that level, whatever the storage, ranks and options" {
    local load=(--bc all=free-slip --bc left=lithostatic --bc 'top=velocity:x*(1-x),0,0'
        --density '3 + x*z' --probe "0.3,0.4,0.6" --tol 1e-8)
    cube | prepare --level 2 --model eta4 --radius 0.25 --contrast 1e4
    solve "${load[@]}"
    mv report.json alone.json
    cube | agca-viscosity --level 3 --model eta4 --radius 0.25 --contrast 1e4 -q | agca-classify -q |
        agca-coarsen --storage full -q -o operators.hdf
    RANKS=3 solve "${load[@]}" --coarsest-level 2 --depth 1 --estimate-error
    assert_json report.json "$(cat alone.json) as \$alone | .coarser_levels[1] |
        .level == 2 and .dofs == \$alone.dofs and .iterations <= \$alone.iterations + 3 and
        near(.work; \$alone.work; 1e-4) and near(.probes[0][0]; \$alone.probes[0][0]; 1e-4)"
}

@test "a flow that every level has exactly is resolved, and so is rest" {
    cube | prepare --level 3 --expr 7
    solve --bc all=velocity:z,0,0 --probe 0.3,0.3,0.3 --estimate-error
    assert_json report.json '.resolved and ([.estimated_error | .velocity_rms, .work, .probes[]] | max < 1e-3)'
    solve --density 3 --estimate-error
    assert_json report.json '.resolved and .estimated_error.velocity_rms == 0'
}

assert_no_estimate() {
    assert_output --partial "warning: there is no error estimate"
    assert_json report.json ".resolved == false and (has(\"estimated_error\") | not) and
        (.estimate_failure | contains(\"$1\")) and .velocity_rms > 0"
}

@test "a coarser solve that is refused or fails gives no estimate, and loses nothing" {
    two_parts | prepare --level 3 --expr 1
    RANKS=2 run -0 solve --force y,0,0 --estimate-error -o solution.hdf
    assert_no_estimate "every velocity node lies on a wall"
    assert_equal "$(attribute solution.hdf /solution/converged)" 1

    cube | prepare --level 3 --expr 1
    run -3 solve --force y,0,0 --estimate-error --max-iterations 2
    assert_no_estimate "did not converge"
    solve --force y,0,0 --tol 1e-8 -o solution.hdf
    run -0 solve --force y,0,0 --estimate-error --max-iterations 2 --initial solution.hdf
    assert_no_estimate "after 2 iterations"
}

@test "a problem without two coarser levels is refused before it is solved" {
    cube | prepare --level 2 --expr 1
    assert_refused 1 "--level of 3 or more" solve --force y,0,0 --estimate-error
}
