#!/usr/bin/env bats

load ../support/helpers

setup() {
    common_setup
}

@test "Table 1 is filled in for the problem" {
    make_stages --level 3 --model eta4
    run -0 agca-memreport operators.hdf --restart 30 --json report.json
    assert_line --regexp '^  fine grid +89.50 +0.00 +0.00 +0.00 +0.00$'
    assert_line --regexp '^  coarse grids +10.80 +10.80 +17.00 +2.70 +0.00$'
    assert_json report.json '.dofs == 15468 and .c_agca == 0.5 and .paper.DCA.total.vectors == 68 and
        .paper.AGCA.total.bytes == 85 * 8 * .dofs and .predicted_bytes > 2 * 8 * .dofs and
        (.components.total.bytes - .predicted_bytes | fabs) <= 1'
}

@test "it counts the unknowns of any mesh as the solver does" {
    agca-meshgen shell --radii 1,2 --lateral 1 -q | agca-viscosity --level 2 --expr r -q | agca-classify -q |
        agca-coarsen -q -o shell.hdf
    agca-memreport --json report.json <shell.hdf
    agca-solve shell.hdf --force z,0,0 --json solve.json -q
    assert_json report.json ".dofs == $(jq .dofs solve.json)"
}

# Huge pages and the BLAS move a peak this small by some per cent.
@test "with the plan's margin it bounds the peak, within a tenth if the restart length is used" {
    make_stages --level 5 --model eta4
    agca-coarsen marks.hdf --storage full -q -o full.hdf
    for case in "1 operators.hdf 8" "2 operators.hdf 16" "2 full.hdf 12"; do
        read -r ranks file restart <<<"$case"
        agca-memreport "$file" --ranks "$ranks" --restart "$restart" --json report.json
        on_ranks "$ranks" agca-solve "$file" --restart "$restart" --json solve.json -q
        assert_json report.json ".predicted_bytes / $(jq .peak_bytes solve.json) | . * 1.05 >= 1 and . <= 1.1"
    done
}

@test "it is within a tenth with more ranks than macros, and on a curved shell" {
    local solver=(--restart 2 --max-iterations 2)
    agca-meshgen cube --cells 1 -q | agca-viscosity --level 6 --expr '1 + x + y * z' -q |
        agca-classify --none -q | agca-coarsen -q -o cube.hdf
    agca-meshgen shell --radii 1,2 --lateral 2 --layers 1 --curved -q |
        agca-viscosity --level 4 --expr '1 + x * x' -q | agca-classify -q | agca-coarsen -q -o shell.hdf
    agca-meshgen shell --radii 1,2 --lateral 1 --layers 1 --curved -q |
        agca-viscosity --level 6 --expr 1 -q | agca-classify -q | agca-coarsen -q -o one-batch-each.hdf
    for case in "16 cube.hdf" "2 shell.hdf" "4 one-batch-each.hdf"; do
        read -r ranks file <<<"$case"
        agca-memreport "$file" --ranks "$ranks" "${solver[@]}" --json report.json
        run -3 on_ranks "$ranks" agca-solve "$file" --force 0,0,x "${solver[@]}" --json solve.json -q
        assert_json report.json "near(.predicted_bytes; $(jq .peak_bytes solve.json); 0.1)"
    done
    assert_json solve.json '.predicted_bytes >= .peak_bytes'
}

@test "a solve takes only the Krylov vectors that it needs, as expected" {
    make_stages --level 5 --model eta4 --contrast 1e6
    agca-memreport operators.hdf --restart 200 --json guess.json
    agca-solve operators.hdf --restart 200 --json solve.json -q
    agca-memreport operators.hdf --restart 200 --iterations "$(jq .iterations solve.json)" --json report.json
    assert_json solve.json '.peak_bytes < 0.25 * .predicted_bytes'
    assert_json report.json "near(.expected_bytes; $(jq .peak_bytes solve.json); 0.1)"
    assert_json guess.json "near(.expected_iterations; $(jq .iterations solve.json); 0.3)"
}

@test "a memory limit shortens the restart, or refuses the solve with its size" {
    make_stages --level 5 --model eta4
    agca-solve operators.hdf --memory-limit 220M --tol 0.1 --json solve.json -q
    assert_json solve.json '.restart < 20 and .peak_bytes <= 220 * 1024 * 1024'
    agca-memreport operators.hdf --memory-limit 220M --json report.json
    assert_json report.json ".restart == $(jq .restart solve.json)"
    for ranks in 1 3; do
        assert_refused 1 "this solve needs" on_ranks "$ranks" agca-solve operators.hdf --memory-limit 50M
    done
    assert_refused 1 "GiB" agca-solve operators.hdf --restart 5000 --max-iterations 5000 --memory-limit 16G
}

@test "it plans from sizes alone" {
    agca-memreport --cells 2 --level 6 --json report.json
    assert_json report.json '.dofs == 6714692 and .macros == 48'
    agca-memreport --unknowns 1e12 --level 8 --c-agca 0.03 --ranks 100000 --storage full --json report.json
    assert_json report.json 'near(.dofs; 1e12; 1e-3) and .predicted_bytes > 20 * 8e12 and .predicted_bytes < 1e15'
    assert_refused 2 "raise --level" agca-memreport --unknowns 1e12 --level 2
    assert_refused 2 "--level" agca-memreport operators.hdf --level 5
    assert_refused 2 "not both" agca-memreport operators.hdf --cells 2
}

@test "it refuses a coarsest grid that cannot be numbered" {
    assert_refused 1 "lower --coarsest-level" agca-memreport --unknowns 1e11 --ranks 100000 --coarsest-level 5
}

@test "it refuses more rows than HYPRE can number" {
    [[ $(ldd "$AGCA_BIN/agca-solve") == */libHYPRE-* ]] || skip "this HYPRE may have 64-bit indices"
    assert_refused 1 "overflows HYPRE's" agca-memreport --unknowns 1.4e10 --ranks 100000 --preset paper
    assert_refused 1 "matrix entries on one rank" agca-memreport --cells 8 --level 6 --z-solver amg
}
