# The table of results. It grows in TABLE, so a benchmark that is cut short keeps its rows.
# shellcheck shell=bash

TABLE=../results.tsv
TESTS_FOLDER=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

table_start() {
    printf 'measure\tvalue\tfloor\taim\tverdict\tdetail\n' >"$TABLE"
}

# row MEASURE FLOOR AIM VALUE DETAIL NAME...
#
# FLOOR and AIM are like '>= 10' or '<= 1.2', or empty. VALUE gives one number, in the jq of
# ../support/strict.jq, and DETAIL is a string. In both, `a` and `b` are the measurements named, and `short`
# rounds to three digits. A value that rests on a solve that did not converge cannot pass.
row() {
    local measure=$1 floor=$2 aim=$3 value=$4 detail=$5
    shift 5
    jq --slurp --raw-output -L "$TESTS_FOLDER/support" \
        --arg measure "$measure" --arg floor "$floor" --arg aim "$aim" "
        include \"strict\";
        def a: .[0];
        def b: .[1];
        def short: if . == 0 then . else (2 - (fabs | log10 | floor)) as \$digits
            | \"\(. * pow(10; \$digits) | round)e\(-\$digits)\" | tonumber + 0 end;
        def verdict:
            if \$floor == \"\" then \"\" elif (. $floor | not) then \"MISSED\"
            elif \$aim == \"\" then \"met\" elif . $aim then \"aim met\" else \"floor met\" end;
        if length == $# then . else error(\"a measurement is empty\") end
        | ([$value] | .[0] | number) as \$value
        | [\$measure, (\$value | short), \$floor, \$aim,
           if any(has(\"converged\") and (.converged | not)) then \"NOT CONVERGED\"
           else \$value | verdict end,
           \"$detail\"] | @tsv" "${@/%/.json}" >>"$TABLE"
}

table_print() {
    awk -F '\t' '
        NR == FNR { for (c = 1; c < NF; c++) if (length($c) > width[c]) width[c] = length($c); next }
        { for (c = 1; c < NF; c++) printf "%-" width[c] + 2 "s", $c; print $NF }
    ' "$TABLE" "$TABLE"
}

table_passed() {
    awk '/MISSED|NOT CONVERGED/ { failed = 1 } END { exit failed || NR < 2 }' "$TABLE"
}
