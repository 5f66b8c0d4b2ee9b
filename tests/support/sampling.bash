# Compares a source of viscosity with a formula, for the Bats files that `load sampling`.
# shellcheck shell=bash

load ../support/tables

# sample NAME MESH OPTION...: writes NAME.hdf and NAME.json.
sample() {
    local name=$1 mesh=$2
    shift 2
    agca-viscosity "$mesh.hdf" --level 2 "$@" -q -o "$name.hdf" --json "$name.json"
}

# assert_like_expression EXPR MESH OPTION...: the options give each element the expression's value.
assert_like_expression() {
    local expression=$1
    shift
    sample expected "$1" --expr "$expression"
    sample actual "$@"
    assert_close <(element_values actual.hdf) <(element_values expected.hdf) 1e-12 ||
        fail "not like $expression: $*"
}

# write_nc KIND DIMENSIONS VARIABLES DATA: writes a.nc, in one of ncgen's kinds of format.
write_nc() {
    ncgen -k "$1" -o a.nc <<<"netcdf a { dimensions: $2 variables: $3 data: $4 }"
}

# Those of level 2. A leaf of height h stands for 8^h elements.
element_values() {
    paste <(table "$1" /viscosity/level_2/height) <(table "$1" /viscosity/level_2/value) |
        awk '{ for (n = 8^$1; n > 0; n--) print $2 }'
}
