#!/usr/bin/env bats
# The helpers of the tests and of the benchmark: none passes on output that is missing or empty.

load ../support/helpers
load ../support/tables

setup() {
    common_setup
    FIXTURES=$TESTS_FOLDER/fixtures/version-1
}

@test "nothing equals nothing only where that is said" {
    assert_equal a a
    run -1 assert_equal a b
    run -1 assert_equal '' ''
    assert_silent true
    run -1 assert_silent false
    run -1 assert_silent echo a
    run ! assert_refused 1 '' agca-coarsen absent.hdf -o out.hdf
    run -1 assert_refused 2 absent.hdf agca-coarsen absent.hdf -o out.hdf
}

@test "a failure is not lost in a pipe" {
    if false | true; then fail "the pipe hid it"; fi
}

@test "a missing attribute or table is an error" {
    assert_equal "$(attribute "$FIXTURES/mesh.hdf" /stage)" mesh
    assert_equal "$(table "$FIXTURES/mesh.hdf" /VTKHDF/NumberOfCells)" 6
    for reader in attribute table; do
        run -1 $reader "$FIXTURES/mesh.hdf" /mesh/absent
        run -1 $reader absent.hdf /stage
    done
    assert_same_stage mesh "$FIXTURES"/{mesh,mesh}.hdf
    run -1 assert_same_stage marks "$FIXTURES"/{mesh,mesh}.hdf
}

@test "no condition holds of an empty report, a missing key or an empty list" {
    : >empty.json
    run -1 assert_json empty.json true
    run -1 assert_json absent.json true
    echo '{"one": 1, "no": false, "none": [], "gap": [null, 1], "both": [2, 1]}' >report.json
    assert_json report.json '.one < 2 and .one <= 1 and .one >= 1 and .one + 1 > 1 and .one != 2 and
        (.no | not) and .none == [] and (.both | all(. > 0) and min == 1 and max == 2 and length == 2)'
    for condition in '.a < 1' '.a <= 1' '1 > .a' '1 >= .a' '.a == .b' '.a != 1' '.a + 1 == 1' '.a | not' \
        '.a | length == 0' '.none | all' '.none | all(. > 0)' 'all(.none[]; . > 0)' '.none[] > 0' \
        '.none | max < 1' '.gap | max == 1' '.gap | min < 1' 'near(.a; .b; 1)' 'near(nan; 1; 1)' \
        '.none > 1' '.both[] < 2' '.one' '.one < 1' '.one > 1' '.one <= 0' '.one >= 2' '.one != 1'; do
        run assert_json report.json "$condition"
        ((status == 1)) || fail "this passed: $condition"
    done
}

@test "no bound holds of a table without rows, with gaps or without the column" {
    printf 'a\tb\n1\t-1e-3\n2\t0\n' >table.tsv
    assert_below table.tsv 'b * sin(pi * row)' 1e-3
    for formula in a c 'sqrt(a - 2)' 'b - null'; do
        run -1 assert_below table.tsv "$formula" 1
    done
    for rows in '' 'a b\n' 'a b\n0\n' 'a b\nNaN 0\n' 'a b\n0 0\n-nan 0\n' 'a b\n0 inf\n'; do
        printf %b "$rows" >table.tsv
        run ! assert_below table.tsv a 1
        run ! over_rows table.tsv 'END { exit 0 }'
    done
    assert_close <(seq 3) <(seq 3) 0
    run -1 assert_close <(seq 3) <(seq 2) 1
    run -1 assert_close /dev/null /dev/null 1
}

# run_program STATUS LINE...: gives run.sh a suite that prints the lines, and expects the status.
run_program() {
    printf '#!/bin/sh\n' >program
    printf 'echo "%s"\n' "${@:2}" >>program
    chmod +x program
    run "-$1" "$TESTS_FOLDER/run.sh" 1 logs ./program
}

@test "a suite fails if it runs no test, or ends before its last" {
    run_program 0 1..2 'ok 1 - a' 'ok 2 - b'
    assert_line '2 passed, 0 failed, 0 skipped'
    run_program 1 1..2 'ok 1 - a' 'not ok 2 - b'
    run_program 1 1..2 'ok 1 - a' 'ok 1 - a'
    run_program 1 1..0
    run_program 1 ''
    assert_output --partial 'program ran no tests'
}

@test "the benchmark passes no row without a number, and no table without a row" {
    load ../bench/table
    mkdir runs && cd runs
    run ! table_passed
    table_start
    run -1 table_passed
    echo '{"seconds": 1}' >full.json
    : >empty.json
    for value in a.absent empty nan 'map(select(.absent <= 1)) | length'; do
        run ! row time '<= 2' '' "$value" '' full
    done
    run ! row time '<= 2' '' length '' empty
    row time '<= 2' '' a.seconds '' full
    table_passed
    row time '< 1' '' a.seconds '' full
    run -1 table_passed
}
