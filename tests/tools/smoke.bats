#!/usr/bin/env bats
# One small problem through every tool. `make sanitize` runs this file under the sanitizers.

load ../support/helpers

setup() {
    common_setup
}

solve_with_both_presets() {
    local ranks=$1 preset
    on_ranks "$ranks" agca-meshgen cube --cells 2 -q -o mesh.hdf
    on_ranks "$ranks" agca-viscosity mesh.hdf --level 3 --model eta4 --contrast 1e4 -q -o viscosity.hdf
    on_ranks "$ranks" agca-classify viscosity.hdf -q -o marks.hdf
    on_ranks "$ranks" agca-coarsen marks.hdf -q -o operators.hdf
    for preset in default paper; do
        on_ranks "$ranks" agca-solve operators.hdf --preset $preset -q -o $preset.hdf --json $preset.json
        assert_json $preset.json '.converged and .work > 0'
    done
    assert_json default.json "near(.work; $(jq .work paper.json); 1e-4)"
    on_ranks "$ranks" agca-extract default.hdf --surface top --grid 5,5 -q -o top.tsv --json top.json
    assert_json top.json '.rows == 25 and .outside == 0'
}

@test "both presets solve a sinker alike on one rank" {
    solve_with_both_presets 1
}

@test "both presets solve a sinker alike on three ranks" {
    solve_with_both_presets 3
}
