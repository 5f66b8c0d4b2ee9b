# Checks of the tables that agca-extract writes. Load it after the helpers.
# shellcheck shell=bash

# assert_columns TABLE NAME...
assert_columns() {
    assert_equal "$(head -n 1 "$1" | tr '\t' ' ')" "${*:2}"
}

# over_rows TABLE PROGRAM: runs awk on the rows, with each column a variable of its name, and with
# `row`, which counts from 0, `pi` and abs().
over_rows() {
    local name column=0 assignments=
    for name in $(head -n 1 "$1"); do
        assignments+="$name = \$$((++column)); "
    done
    awk "function abs(v) { return v < 0 ? -v : v }
        NR == 1 { pi = atan2(0, -1); next } { row = NR - 2; $assignments } $2" "$1"
}

# assert_below TABLE FORMULA BOUND: the table has rows, all numbers, and in each |FORMULA| <= BOUND.
assert_below() {
    local largest
    largest=$(over_rows "$1" "{ value = abs($2); if (value > most) most = value } /NaN/ { gaps = 1 }
        END { print most + 0; exit gaps || NR < 2 || most > $3 }") ||
        fail "in $1, $2 reaches $largest and not at most $3, or rows are missing"
}

# assert_same TABLE TABLE COLUMN BOUND
assert_same() {
    paste "$1" <(sed '1s/[a-z_]\+/other_&/g' "$2") >pasted.tsv
    assert_below pasted.tsv "$3 - other_$3" "$4"
}
