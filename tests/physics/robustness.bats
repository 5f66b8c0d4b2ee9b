#!/usr/bin/env bats
# Iteration counts of the default solver, with a tenth to spare. `make bench` checks the higher levels.

load ../support/helpers

setup() {
    common_setup
}

# at_most ITERATIONS [SOLVE_OPTION]...: solves operators.hdf on RANKS ranks.
at_most() {
    on_ranks "${RANKS:-1}" agca-solve operators.hdf --max-iterations "$@" --json report.json -q &&
        assert_json report.json ".converged and .iterations <= $1"
}

@test "one sharp sinker" {
    make_stages --level 4 --model eta4
    at_most 18
    make_stages --level 5 --model eta4
    RANKS=2 at_most 21
}

@test "sixteen smooth sinkers" {
    make_stages --level 4 --model eta5 --sinkers 16
    at_most 20
}

@test "sixteen sharp sinkers, which stall without their rigid motions" {
    make_stages --level 4 --model eta6 --sinkers 16
    at_most 25
    assert_json report.json '.changes == [] and .inner.z.solves == 0'
    RANKS=3 at_most 25
    run -3 at_most 60 --no-bodies
    make_stages --level 4 --model eta6 --sinkers 16 --contrast 1e8
    at_most 28
}

@test "seventy-five small sinkers" {
    make_stages --level 4 --model eta6 --sinkers 75 --radius 0.05
    at_most 52
}

@test "weak inclusions, which need a better Z" {
    make_stages --level 4 --model eta6 --sinkers 16 --contrast 1e-6
    RANKS=2 at_most 35 --tol 1e-5
    assert_json report.json '.inner.z.solves > 0 and .inner.z.shortfalls == 0'
}

@test "bodies of unlike viscosity in a layered background" {
    ball() { echo "(1 + $4 * ((x-$1)^2 + (y-$2)^2 + (z-$3)^2 < 0.01))"; }
    local bodies
    bodies="$(ball 0.3 0.3 0.7 1e6) * $(ball 0.52 0.3 0.7 1e3) * $(ball 0.5 0.6 0.2 1e5) * $(ball 0.12 0.8 0.3 1e4)"
    make_stages --level 4 --expr "(z < 0.45 ? 30 : 1) * exp(2*x) * $bodies"
    at_most 46 --density "$bodies > 1"
    run -3 at_most 65 --density "$bodies > 1" --no-bodies
}
