#!/usr/bin/env bash
# Runs test suites side by side, prints a line for each and the log of each that fails.
# Usage: run.sh JOBS LOG_FOLDER SUITE...
# A suite is a Bats file, a cmocka program, or PROGRAM@RANKS. `make check` calls this.
set -euo pipefail
# The same messages and order for everyone, and a character set in which gnuplot does not warn.
export LC_ALL=C.UTF-8

# shellcheck source=tests/support/ranks.bash
source "$(dirname "${BASH_SOURCE[0]}")/support/ranks.bash"

# Both kinds of suite report in TAP.
start() {
    case $1 in
    *.bats) bats --tap --print-output-on-failure "$1" ;;
    *@[1-9]) CMOCKA_MESSAGE_OUTPUT=TAP on_ranks "${1##*@}" "${1%@*}" ;;
    *) CMOCKA_MESSAGE_OUTPUT=TAP on_ranks 1 "$1" ;;
    esac
}

# tally LOG...: counts each test once, though every rank reports it.
tally() {
    awk '/^(not )?ok / && !seen[FILENAME, $0]++ {
             if (/^not/) failed++; else if (tolower($0) ~ /# skip/) skipped++; else if (/^ok [0-9]/) passed++
         }
         END { printf "%d passed, %d failed, %d skipped\n", passed, failed, skipped }' "$@"
}

# is_complete LOG: it announces tests, and reports on each. A program may end early with status 0.
is_complete() {
    awk '/^1\.\.[0-9]+$/ { planned = substr($0, 4) + 0 }
         sub(/^(not )?ok /, "") && $1 ~ /^[0-9]+$/ && !seen[$1]++ { reported++ }
         END { exit planned == 0 || reported < planned }' "$1"
}

run_suite() {
    local name=${1##*/} began=$SECONDS scratch
    local log=$logs/$name.log
    # Open MPI jobs that share a temporary folder race to create and remove their part of it.
    scratch=$(mktemp -d)
    if ! TMPDIR=$scratch start "$1" </dev/null &>"$log"; then
        grep -q '^not ok ' "$log" || echo "not ok - $name ended with an error" >>"$log"
    elif ! is_complete "$log"; then
        echo "not ok - $name ran no tests, or not all of them" >>"$log"
    fi
    ! grep -q '^not ok ' "$log" || cat "$log"
    rm -rf "$scratch"
    printf '%-24s %4d s   %s\n' "$name" $((SECONDS - began)) "$(tally "$log")"
}

if (($# < 3)); then
    echo "run.sh: no test suite is chosen" >&2
    exit 2
fi
at_once=$1 logs=$2
shift 2
mkdir -p "$logs"
rm -f "$logs"/*.log

# Background jobs of a script ignore SIGINT, which the tests of signals and Ctrl-C both need.
# xargs starts them in the foreground.
export -f start tally is_complete run_suite on_ranks
export logs
printf '%s\0' "$@" | xargs -0 -n 1 -P "$at_once" bash -c 'run_suite "$1"' bash

tally "$logs"/*.log
! grep -q '^not ok ' "$logs"/*.log
