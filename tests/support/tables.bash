# Checks of the tables that agca-extract writes, and of any numbers under a row of names.
# Load it after the helpers.
# shellcheck shell=bash

# assert_columns TABLE NAME...
assert_columns() {
    assert_equal "$(head -n 1 "$1" | tr '\t' ' ')" "${*:2}"
}

# over_rows TABLE PROGRAM: runs awk on the rows, with each column a variable of its name, and with
# `row`, which counts from 0, `pi` and abs(). It fails unless there are rows, each full of numbers.
over_rows() {
    local name column=0 assignments=
    for name in $(head -n 1 "$1"); do
        assignments+="$name = \$$((++column)); "
    done
    awk "function abs(v) { return v < 0 ? -v : v }
        NR == 1 { pi = atan2(0, -1); next }
        NF != $column || /[^-+.0-9e \t]/ { gaps = 1; exit }
        END { if (gaps || NR < 2) { print FILENAME \" lacks numbers\" >\"/dev/stderr\"; exit 1 } }
        { row = NR - 2; $assignments } $2" "$1"
}

# assert_below TABLE FORMULA BOUND: in each row, |FORMULA| <= BOUND.
assert_below() {
    local strangers largest
    # awk takes an unknown name for zero.
    strangers=$(grep -oP '\b[a-zA-Z_]\w*\b(?!\()' <<<"$2 $3" |
        grep -vxFf <(head -n 1 "$1" | xargs printf '%s\n' row pi)) || true
    [[ ! $strangers ]] || fail "$1 has no column $strangers" || return
    # Some awks take NaN to equal every number, so it is known by its spelling.
    largest=$(over_rows "$1" "{ value = abs($2); if (value > most) most = value }
        value \"\" ~ /nan/ { undefined = value }
        END { print undefined \"\" ? undefined : most + 0; exit undefined \"\" || most > $3 }") ||
        fail "in $1, $2 reaches $largest and not at most $3"
}

# assert_close ACTUAL EXPECTED TOLERANCE: two files with a number on each line. The tolerance is
# relative to each expected number.
assert_close() {
    paste <(echo actual && cat "$1") <(echo expected && cat "$2") >compared.tsv
    assert_below compared.tsv 'actual / expected - 1' "$3"
}

# assert_same TABLE TABLE COLUMN BOUND
assert_same() {
    paste "$1" <(sed '1s/[a-z_]\+/other_&/g' "$2") >pasted.tsv
    assert_below pasted.tsv "$3 - other_$3" "$4"
}
