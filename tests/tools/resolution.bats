#!/usr/bin/env bats
# What agca-viscosity says of a field that its elements do not resolve.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
    cube >mesh.hdf
}

# inspect LEVEL OPTION...: of mesh.hdf, into report.json.
inspect() {
    on_ranks "${RANKS:-1}" agca-viscosity mesh.hdf --level "$@" -o /dev/null --json report.json
}

@test "a jump along the mesh and a smooth field are resolved, with any evaluation" {
    for evaluation in analytic p1 harmonic; do
        for field in 'x <= 0.5 ? 1 : 1e6' 'abs(z-0.5) < 0.0625 ? 1e6 : 1' 'x > y ? 1e3 : 1' 'exp(10*z)'; do
            run -0 inspect 3 --expr "$field" --evaluation "$evaluation"
            refute_output --partial under-resolved
            assert_json report.json '.under_resolved == false and .cut_elements == 0'
        done
    done
}

@test "a plane cuts one sheet of cubes, even if it misses their Gauss points" {
    run -0 inspect 3 --expr 'x < 0.504 ? 1 : 10'
    assert_output --partial "under-resolved: jumps cut 1536 elements"
    assert_json report.json '.under_resolved and (has("thin_layer") | not) and
        (.largest_cut | .factor == 10 and .position[0] > 0.5 and .position[0] < 0.5625)'
}

@test "sinkers draw no warning" {
    for model in eta2 eta3 eta4 "eta5 --sinkers 16" "eta6 --sinkers 16"; do
        for level in 3 4; do
            # shellcheck disable=SC2086 # the model brings its options
            run -0 inspect "$level" --model $model -q
            assert_output ''
        done
    done
}

@test "a thin layer is measured across, and the level that it asks for is enough" {
    local zone='abs(0.8*x - 0.6*z - 0.1) < 0.02 ? 1e-3 : 1'
    run -0 inspect 3 --expr "$zone" -q
    assert_output --partial "warning: under-resolved: a soft layer"
    assert_json report.json '.thin_layer | near(.thickness; 0.04; 0.02) and .level_needed == 5 and
        (0.8 * .position[0] - 0.6 * .position[2] - 0.1 | fabs) < 0.002'
    mv report.json alone.json
    RANKS=3 inspect 3 --expr "$zone" -q
    assert_json report.json ".thin_layer == $(jq .thin_layer alone.json)"
    run -0 inspect 5 --expr "$zone" -q
    assert_output ''
}

@test "so is one at a wall, a smooth one, and one that passes between the nodes" {
    inspect 3 --expr 'z > 0.9375 ? 1e4 : 1'
    assert_json report.json '.cut_elements == 0 and (.thin_layer | .stiff and near(.thickness; 0.0625; 0.02))'
    inspect 3 --expr 'exp(-9*exp(-((x-0.4)/0.03)^2))'
    assert_json report.json '.thin_layer | .stiff == false and near(.position[0]; 0.4; 0.01)'
    inspect 3 --expr 'abs(z-0.53) < 0.01 ? 1e-3 : 1' --evaluation p1
    assert_json report.json '.min == .max and near(.thin_layer.thickness; 0.02; 0.02)'
}

@test "a shell's lithosphere is thin, unless a sphere of nodes is moved to its base" {
    local shell=(shell --radii "3480e3,6371e3" --curved -q -o mesh.hdf) earth='depth < 100e3 ? 5e22 : 5e20'
    agca-meshgen "${shell[@]}"
    inspect 2 --expr "$earth"
    assert_json report.json '.thin_layer | .stiff and near(.thickness; 100e3; 0.02)'
    agca-meshgen "${shell[@]}" --interfaces 6271e3
    inspect 2 --expr "$earth"
    assert_json report.json '.under_resolved == false'
}
