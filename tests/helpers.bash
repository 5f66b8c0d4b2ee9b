# What all Bats files share. A file starts with `load helpers`, and its setup() calls common_setup.
# shellcheck shell=bash

bats_require_minimum_version 1.5.0
bats_load_library bats-support
bats_load_library bats-assert
# shellcheck source=tests/ranks.bash
source "$(dirname "${BASH_SOURCE[0]}")/ranks.bash"

# Puts the tools on the path, and enters a folder: by default the test's own, which is empty.
common_setup() {
    local root
    root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
    AGCA_BIN=$(cd "$root" && cd "${AGCA_BIN:-bin}" && pwd)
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

# assert_json FILE CONDITION: a condition in jq, where `near(a; b; tolerance)` is relative to b.
assert_json() {
    # jq 1.6 takes no result at all for success.
    local result
    result=$(jq -e "def near(a; b; tolerance): (a - b | fabs) <= tolerance * (b | fabs); $2" "$1") || result=
    [[ $result ]] || fail "not true: $2"$'\n'"$(cat "$1")"
}

# assert_refused STATUS TEXT COMMAND...: it exits with STATUS and one error, which contains TEXT.
assert_refused() {
    local expected=$1 text=$2
    shift 2
    run "$@"
    assert_failure "$expected"
    assert_output --partial "$text"
    # shellcheck disable=SC2154 # `run` sets it
    assert_equal "$(grep -c '^agca-[a-z]*: error: ' <<<"$output")" 1
}

# attribute FILE PATH: the value of an attribute, without quotes.
attribute() {
    h5dump -y -w 0 -m %.17g -a "$2" "$1" | sed -n '/DATA {/{n;s/^ *"\?//;s/"$//;p}'
}

# table FILE PATH: the numbers of a dataset, one per line.
table() {
    h5dump -y -w 0 -A 0 -m %.17g -d "$2" "$1" | sed '1,/DATA {/d' | tr -s ', }' '\n' | sed '/^$/d'
}

# Sets PYTHON to an interpreter that has h5py, or skips the test.
need_h5py() {
    for PYTHON in python3 /usr/bin/python3; do
        "$PYTHON" -c 'import h5py' 2>/dev/null && return
    done
    skip "h5py is not installed"
}
