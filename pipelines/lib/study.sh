# A study: chains of cached stages that each record a row of one table, and plots of that table.
# shellcheck shell=bash

# shellcheck source=pipelines/lib/cache.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/cache.sh"

# begin_study ARGUMENT...: the table is named after the script, and refilled on every run.
begin_study() {
    begin_pipeline "$@"
    need gnuplot "install the package gnuplot-nox"
    open_cache
    table=$output/$(basename -- "$0" .sh).tsv
    : >"$table"
}

# record COLUMN=TEXT... FIELDS: ends a chain of stages with a row, which also shows the progress.
# FIELDS picks from the chain's reports, as the inside of a jq object: 'marked, time: .seconds'.
record() {
    local name header=true
    read -r name || exit 0
    [[ ! -s $table ]] || header=false
    jq -rs -L "$pipelines/lib" --argjson header "$header" \
        "include \"table\"; labels + (add | {${*: -1}}) | table_lines(\$header)" \
        "$cache/$name.json" --args "${@:1:$#-1}" | tee -a "$table"
}

# plot NAME TITLE POINTS: draws NAME.png, and keeps its gnuplot script as NAME.gp.
# POINTS is a jq filter from a row of the table to the points that plot.jq describes.
plot() {
    jq -rRn -L "$pipelines/lib" --arg file "$1.png" --arg title "$2" \
        "include \"table\"; include \"plot\"; [table_rows | $3] | figure(\$file; \$title)" \
        <"$table" >"$output/$1.gp"
    # The titles are UTF-8, whatever the user's locale.
    (cd "$output" && LC_ALL=C.UTF-8 gnuplot "./$1.gp")
    printf 'Plotted %s from %s\n' "$output/$1.png" "${table##*/}" >&2
}
