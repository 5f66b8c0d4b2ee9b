# What all Bats files share. A file starts with `load ../support/helpers`, and its setup() calls common_setup.
# No helper may pass on output that is missing or empty; helpers.bats holds them to that.
# shellcheck shell=bash

bats_require_minimum_version 1.5.0
bats_load_library bats-support
bats_load_library bats-assert
TESTS_FOLDER=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=tests/support/ranks.bash
source "$TESTS_FOLDER/support/ranks.bash"

# Puts the tools on the path, and enters a folder: by default the test's own, which is empty.
common_setup() {
    set -o pipefail
    AGCA_BIN=$(cd "$TESTS_FOLDER/.." && cd "${AGCA_BIN:-bin}" && pwd)
    export AGCA_BIN PATH="$AGCA_BIN:$PATH"
    cd "${1:-$BATS_TEST_TMPDIR}" || return
}

# make_stages [VISCOSITY_OPTION]...: mesh.hdf, viscosity.hdf, marks.hdf and operators.hdf of a cube.
make_stages() {
    (($# > 0)) || set -- --level 3 --model eta4
    agca-meshgen cube --cells 2 -q -o mesh.hdf
    agca-viscosity mesh.hdf "$@" -q -o viscosity.hdf
    agca-classify viscosity.hdf -q -o marks.hdf
    agca-coarsen marks.hdf -q -o operators.hdf
}

# assert_equal ACTUAL EXPECTED: unlike that of bats-assert, it fails if both are empty, as a command
# that fails in $(...) leaves them. To expect nothing, use assert_silent.
assert_equal() {
    if [[ $1 != "$2" ]]; then
        batslib_print_kv_single_or_multi 8 expected "$2" actual "$1" |
            batslib_decorate 'values do not equal' | fail
    elif [[ ! $1 ]]; then
        fail "both values are empty"
    fi
}

# assert_silent COMMAND...: it succeeds, and prints nothing.
assert_silent() {
    local printed
    printed=$("$@" 2>&1) || fail "failed: $*"$'\n'"$printed" || return
    [[ ! $printed ]] || fail "$* printed: $printed"
}

# assert_json FILE CONDITION: a condition in the jq of strict.jq. It has results, and all are true.
assert_json() {
    local verdict
    verdict=$(jq -n -L "$TESTS_FOLDER/support" "include \"strict\"; all(inputs | ($2); . == true)" "$1") || verdict=
    [[ $verdict == true ]] || fail "not true: $2"$'\n'"$(cat "$1")"
}

# assert_same_stage STAGE FILE FILE: they differ at most in how they were made.
assert_same_stage() {
    local first second
    # h5diff passes over tables of unlike shape, which the hash covers.
    first=$(attribute "$2" "/$1/hash") && second=$(attribute "$3" "/$1/hash") &&
        assert_equal "$first" "$second" && h5diff --exclude-path "/$1/provenance" "$2" "$3"
}

# assert_refused STATUS TEXT COMMAND...: it exits with STATUS and one error, which contains TEXT.
assert_refused() {
    local expected=$1 text=${2:?the text is empty}
    shift 2
    run "$@"
    # shellcheck disable=SC2154 # `run` sets it
    assert_failure "$expected" && assert_output --partial "$text" &&
        assert_equal "$(grep -c '^agca-[a-z]*: error: ' <<<"$output")" 1
}

# attribute FILE PATH: the value of an attribute, without quotes. It fails if there is none.
attribute() {
    h5dump -y -w 0 -m %.17g -a "$2" "$1" | sed -n '/DATA {/{n;s/^ *"\?//;s/"$//;p}' | grep . ||
        fail "$1 has no attribute $2"
}

# table FILE PATH: the numbers of a dataset, one per line. It fails if there are none.
table() {
    h5dump -y -w 0 -A 0 -m %.17g -d "$2" "$1" | sed '1,/DATA {/d' | tr -s ', }' '\n' | grep . ||
        fail "$1 has no numbers in $2"
}

# Sets PYTHON to an interpreter that has h5py, or skips the test.
need_h5py() {
    for PYTHON in python3 /usr/bin/python3; do
        "$PYTHON" -c 'import h5py' 2>/dev/null && return
    done
    skip "h5py is not installed"
}
