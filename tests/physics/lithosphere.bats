#!/usr/bin/env bats
# Regional models, on which the solver has to change course. `make bench` runs many more.

load ../support/helpers
load ../support/physics
load ../support/models

setup() {
    common_setup
}

# The velocities are from an independent solver, with assembled matrices.
@test "sticky air, and what the solver says of it" {
    model_air 4
    RANKS=3 solve "${LOAD[@]}" --max-iterations 55
    assert_json report.json 'near(.velocity_rms; 2.83100e-10; 1e-3) and .changes[0].remedy == "robust-z"'
    run -0 agca-solve operators.hdf "${LOAD[@]}" --max-iterations 55
    assert_line --regexp 'iteration +[0-9]+: the solves with Z are too rough; solving directly for the [0-9]+ pressures'
}

@test "a slab under air" {
    model_slab 3
    solve "${LOAD[@]}" --max-iterations 75
    assert_json report.json 'near(.velocity_rms; 8.5891e-9; 1e-3)'
}

@test "a thin section, which also needs a longer restart" {
    model_section 3
    RANKS=2 solve "${LOAD[@]}" --max-iterations 110
    assert_json report.json 'near(.velocity_rms; 2.4307e-9; 1e-3) and any(.changes[]; .remedy == "longer-restart")'
}

# Seed 20 has bodies of one and two nodes.
@test "random regional models" {
    for seed in 3 5 9 20 23 27; do
        model_regional "$seed"
        RANKS=$((seed == 5 ? 3 : 1)) solve "${LOAD[@]}" --max-iterations 100
    done
}

@test "the remedies stay within the memory limit" {
    model_air 4
    solve "${LOAD[@]}" --memory-limit 90M
    assert_json report.json '.peak_bytes <= 90 * 1024 * 1024 and .band.pieces == 1 and .restart < 50'
}

@test "a failure names its likely cause, and where that is" {
    model_air 3
    assert_refused 3 "a soft layer that is thinner than the pressure grid" \
        on_ranks 2 agca-solve operators.hdf "${LOAD[@]}" --z-solver amg --max-iterations 40 -q
    assert_output --regexp 'largest at \([^,]*, [^,]*, (7|6\.[0-9]*)e\+05\)'
    model_section 3
    assert_refused 3 "stretched" agca-solve operators.hdf "${LOAD[@]}" --max-iterations 10 -q
}

# hinged VERTEX...: a tetrahedron in region "flap" on a base, which has the boundary "floor".
hinged() {
    printf '%s\n' "\$MeshFormat" '2.2 0 8' "\$EndMeshFormat" "\$PhysicalNames" 4 '2 1 "floor"' '2 2 "roof"' '3 1 "base"' \
        '3 2 "flap"' "\$EndPhysicalNames" "\$Nodes" 7 '1 0 0 0' '2 1 0 0' '3 0 1 0' '4 0 0 1' '5 -1 0 2' '6 0 -1 2' '7 1 1 2' \
        "\$EndNodes" "\$Elements" 4 '1 2 2 1 1 1 2 3' "2 2 2 2 2 $2 $3 $4" '3 4 2 1 1 1 2 3 4' "4 4 2 2 2 $*" "\$EndElements" |
        agca-meshgen import -q | prepare --level 2 --expr 1
}

@test "a hinged part is refused by name, unless a wall holds it" {
    for flap in "4 5 6 7" "1 4 5 6"; do
        # shellcheck disable=SC2086 # four vertices
        hinged $flap
        for ranks in 1 3; do
            assert_refused 1 "region 2 (flap), is hinged" \
                on_ranks "$ranks" agca-solve operators.hdf --bc all=open --bc floor=no-slip --force 0,0,-1
        done
        assert_refused 1 "is hinged" agca-solve operators.hdf --bc all=open --force 0,0,0
        solve --bc all=open --bc floor=no-slip --bc roof=no-slip --force 0,0,-1
    done
}
