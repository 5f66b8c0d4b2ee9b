#!/usr/bin/env bats
# The pipelines behind the pages on benchmarks and accuracy.

load ../support/helpers

setup() {
    common_setup
    BENCHMARKS=$TESTS_FOLDER/../pipelines/benchmarks
}

@test "the benchmarks are tabulated and plotted" {
    run -0 "$BENCHMARKS/benchmarks.sh" --size tiny
    run -0 grep '^### ' benchmarks.md
    assert_output $'### Stokes sphere\n### SolCx\n### Burstedde\n### Shell'
    # SolCx has the rms velocity 1.196708e-3 on level 3.
    run -0 grep -E '^\| 3 \| 15,468 \| [0-9]+ \| [0-9.]+ \| −5\.2 % \| ' benchmarks.md
    [[ -s error-unknowns.png && -s error-time.png ]]
}

@test "the evaluations are compared" {
    run -0 "$BENCHMARKS/evaluation.sh" --size tiny
    assert_equal "$(grep -c $'\ttrue\t' evaluation.tsv)" 4
}
