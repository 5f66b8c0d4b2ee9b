#!/usr/bin/env bats
# agca-solve as a tool: ranks, cached inputs, options, and solves that do not converge.

load ../support/helpers

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    make_stages --level 3 --model eta6 --sinkers 4 --radius 0.15 --contrast 1e4
    agca-solve operators.hdf --tol 1e-9 --probe 0.3,0.4,0.5 --json exact.json -q
}

setup() {
    common_setup
    cp "$BATS_FILE_TMPDIR"/*.hdf "$BATS_FILE_TMPDIR"/exact.json .
}

# same_answer RANKS FILE [OPTION]...: the solve agrees with exact.json.
same_answer() {
    on_ranks "$1" agca-solve "${@:2}" --tol 1e-9 --probe 0.3,0.4,0.5 --json report.json -q
    jq -s . report.json exact.json >both.json
    assert_json both.json 'map([.dofs, .velocity_rms, .pressure_rms, .work, .probes[0][2:][]]) |
        transpose | all(near(.[0]; .[1]; 1e-5))'
}

@test "the report has its keys, and the user sees progress and a breakdown of the time" {
    run -0 agca-solve operators.hdf --json report.json
    assert_output --regexp 'iteration +10: residual'
    assert_output --regexp 'velocity cycle +[0-9.]+ s'
    assert_output --partial "no solution was kept"
    assert_json report.json '.dofs == 3 * 17 * 17 * 17 + 9 * 9 * 9 and .converged and .residual <= 1e-6 and
        (.history | length) == .iterations + 1 and .history[0] == 1 and .history[-1] == .residual and
        .probes == [] and .seconds > 0 and .peak_bytes > 0'
    run -0 agca-solve operators.hdf -q
    assert_output ""
}

@test "2, 3 and 7 ranks give the answer of one" {
    for ranks in 2 3 7; do
        same_answer "$ranks" operators.hdf
    done
}

@test "so do more ranks than macros, even if some get no patch" {
    agca-meshgen cube --cells 1 -q | agca-viscosity --level 3 --model eta2 --contrast 100 -q |
        agca-classify -q | agca-coarsen -q -o six.hdf
    agca-solve six.hdf --tol 1e-9 --probe 0.3,0.4,0.5 --json exact.json -q
    same_answer 7 six.hdf --depth 1
    same_answer 7 six.hdf --depth 0 -o solution.hdf
    same_answer 7 six.hdf --depth 0 --preset paper
}

@test "one operators file serves any solver options" {
    local before
    before=$(cksum ./*.hdf)
    same_answer 1 operators.hdf --preset paper --restart 200
    same_answer 3 operators.hdf --z-solver amg --degree 3
    same_answer 1 operators.hdf --precision double --no-bodies --restart 100
    same_answer 1 operators.hdf --depth 2 --restart 12
    same_answer 1 operators.hdf --coarsest-level 0
    assert_equal "$(cksum ./*.hdf)" "$before"
}

@test "every kernel variant that runs here gives the same" {
    for simd in baseline avx2 avx512; do
        run agca-solve operators.hdf --simd "$simd" --max-iterations 0
        [[ $simd != baseline && $output == *"cannot run"* ]] && continue
        same_answer 1 operators.hdf --simd "$simd"
        assert_json report.json ".simd == \"$simd\""
    done
}

@test "full storage gives the iterates of compact storage" {
    agca-coarsen marks.hdf --storage full -q -o full.hdf
    for file in operators full; do
        on_ranks 3 agca-solve "$file.hdf" --depth 1 --coarsest-level 1 --precision double --json "$file.json" -q
    done
    jq -s . operators.json full.json >both.json
    assert_json both.json 'map(.history[:10]) | transpose | all(near(.[0]; .[1]; 1e-6))'
}

@test "the solve uses the stored operators: without marks it is slower" {
    agca-classify viscosity.hdf --none -q | agca-coarsen -q | agca-solve --json direct.json -q
    agca-solve operators.hdf --json galerkin.json -q
    jq -s 'map(.iterations)' direct.json galerkin.json >both.json
    assert_json both.json '.[0] > .[1] + 3'
}

@test "a large coarsest grid is solved in parallel" {
    agca-meshgen cube --cells 9 -q | agca-viscosity --level 2 --model eta4 --radius 0.2 --contrast 1e3 -q |
        agca-classify -q | agca-coarsen -q -o many.hdf
    agca-solve many.hdf --tol 1e-9 --probe 0.3,0.4,0.5 --json exact.json -q
    same_answer 2 many.hdf --coarsest-level 1 --restart 12
    assert_json report.json '(.coarsest_replicated | not) and .inner.coarsest.shortfalls == 0'
}

@test "it takes few steps there, also between free-slip spheres" {
    agca-meshgen shell --radii 0.55,1 --curved --lateral 10 --layers 5 -q | agca-viscosity --level 1 --expr 1 -q |
        agca-classify -q | agca-coarsen -q |
        agca-solve --bc all=free-slip --gravity radial:1 --density 'x * y' -q --json report.json
    assert_json report.json '(.coarsest_replicated | not) and .inner.coarsest.iterations <= 7 * .iterations'
}

@test "a changed, missing or unfinished input is named" {
    assert_refused 1 "agca-coarsen" agca-solve marks.hdf
    agca-viscosity mesh.hdf --level 3 --model eta1 -q -o viscosity.hdf
    assert_refused 1 "viscosity.hdf" on_ranks 3 agca-solve operators.hdf
    rm marks.hdf
    assert_refused 1 "marks.hdf" agca-solve operators.hdf
}

@test "a solve that runs out of iterations says so everywhere" {
    for ranks in 1 3; do
        assert_refused 3 "not converged" on_ranks "$ranks" agca-solve operators.hdf --max-iterations 3 \
            -o solution.hdf --json report.json
        assert_json report.json '(.converged | not) and .iterations == 3 and .residual > 1e-6'
        assert_equal "$(attribute solution.hdf /solution/converged)" 0
    done
}

@test "a tolerance below rounding ends early, with the reason" {
    assert_refused 3 "rounding" agca-solve operators.hdf --tol 1e-17 --json report.json
    assert_json report.json '.iterations < 200 and .residual < 1e-10'
}

@test "a warm start resumes on other ranks, and from other levels" {
    run -3 on_ranks 3 agca-solve operators.hdf --max-iterations 6 -o solution.hdf --json first.json
    same_answer 2 operators.hdf --initial solution.hdf -o solution.hdf
    assert_json report.json "near(.history[0]; $(jq .residual first.json); 1e-6)"
    agca-solve operators.hdf --initial solution.hdf --json report.json -q
    assert_json report.json '.iterations == 0 and .converged'

    agca-viscosity mesh.hdf --level 2 --model eta4 -q | agca-classify -q | agca-coarsen -q |
        agca-solve -q -o coarse.hdf
    same_answer 1 operators.hdf --initial coarse.hdf
    agca-meshgen cube --cells 1 -q | agca-viscosity --level 3 --model eta4 -q | agca-classify -q |
        agca-coarsen -q -o other.hdf
    assert_refused 1 "mesh" agca-solve other.hdf --initial solution.hdf
}

@test "the solution's view is as fine as asked" {
    agca-solve operators.hdf -q -o solution.hdf --view-level 1 --stress
    assert_equal "$(table solution.hdf /VTKHDF/NumberOfCells)" $((48 * 8))
    run -0 h5dump -n solution.hdf
    assert_output --partial /VTKHDF/CellData/stress
    assert_refused 2 "--view-level" agca-solve operators.hdf -o solution.hdf --view-level 4
}

@test "wrong options are usage errors" {
    assert_refused 2 "--tol" agca-solve operators.hdf --tol -1
    assert_refused 2 "--restart" agca-solve operators.hdf --restart 4x
    assert_refused 2 "--stress" agca-solve operators.hdf --stress
    assert_refused 2 "--checkpoint" agca-solve operators.hdf --checkpoint 5 -o /dev/null
    assert_refused 2 "--density" agca-solve operators.hdf --force 0,0,1 --density 1
    assert_refused 2 "--gravity" agca-solve operators.hdf --gravity 0,0,1
    assert_refused 2 "--force" agca-solve operators.hdf --force 0,1
    assert_refused 2 "NAME=KIND" agca-solve operators.hdf --bc top=slippery
    assert_refused 2 "coarsest level" agca-solve operators.hdf --coarsest-level 3
}

@test "bad input and outputs are refused on every rank, before the work" {
    for ranks in 1 3; do
        assert_refused 1 "roof" on_ranks "$ranks" agca-solve operators.hdf --bc roof=open
        assert_refused 1 "outside" on_ranks "$ranks" agca-solve operators.hdf --probe 2,0,0
        assert_refused 1 "not finite" on_ranks "$ranks" agca-solve operators.hdf --force '0,0,sqrt(0.9-x*y*z)'
        assert_refused 1 "marks.hdf" on_ranks "$ranks" agca-solve operators.hdf -o marks.hdf
        assert_refused 1 "missing/" on_ranks "$ranks" agca-solve operators.hdf -o missing/solution.hdf
        refute_output --partial iteration
    done
}
