# The stage cache. Stages chain as the tools do, but the pipe carries the name of a cache entry:
#
#     stage meshgen cube | stage viscosity --level 4 --model eta4 | stage classify
#
# An entry's name is a hash of all that its result depends on. NAME.json holds the reports of the
# chain so far, one after another. It appears last, so an interrupted stage leaves no entry.
# shellcheck shell=bash

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/pipeline.sh"

declare -A tool_digests

digest() {
    local sum
    sum=$(sha256sum)
    echo "${sum:0:20}"
}

open_cache() {
    need jq "install the package jq"
    cache=$output/agca-cache
    mkdir -p "$cache"
    # Whoever changes the solver must not be shown the old one's results.
    local program
    for program in "$(dirname "$(command -v agca-solve)")"/agca-*; do
        tool_digests[${program##*/agca-}]=$(digest <"$program")
    done
}

# digest_files WORD: of any file that it names, also as in --field=NAME=FILE:SETTING.
digest_files() {
    local path=$1
    while [[ ! -f $path && $path == *:* ]]; do
        path=${path%:*}
    done
    [[ ! -f $path ]] || digest <"$path"
    [[ $1 != *=* ]] || digest_files "${1#*=}"
}

# entry_name TOOL INPUT OPTION...
entry_name() {
    local word
    {
        printf '%s\0' "${tool_digests[$1]}" "$@"
        for word in "${@:3}"; do
            digest_files "$word"
        done
        # Stage files are the same on any ranks, but a solve's time and memory are not.
        [[ $1 != solve ]] || printf '%s\0' "$ranks" "${launcher[@]}"
    } | digest
}

# fill_entry ENTRY FILE TOOL INPUT OPTION...: FILE and INPUT may be empty.
fill_entry() {
    local entry=$1 file=$2 tool=$3 input=$4 status=0
    local draft=$entry.$BASHPID
    shift 4
    launch "agca-$tool" ${input:+"$input.hdf"} "$@" ${file:+-o "$file"} --json "$draft.own" \
        >"$entry.log" 2>&1 || status=$?

    # A solve that did not converge is a result, unless a signal cut it short.
    if ((status == 3)) && jq -e '.outcome != "signal"' "$draft.own" >/dev/null; then
        status=0
    fi
    if ((status != 0)); then
        cat "$entry.log" >&2
        rm -f "$draft.own"
        die "$status" "this stage failed: agca-$tool $*"
    fi
    cat ${input:+"$input.json"} "$draft.own" >"$draft"
    rm "$draft.own"
    mv "$draft" "$entry.json"
}

# cached file|report TOOL OPTION...
cached() {
    local keeps=$1 tool=$2 input='' file='' name entry
    shift 2
    # No name arrives if a stage upstream failed, and that stage has said why.
    [[ $tool == meshgen ]] || read -r input || exit 0
    name=$tool-$(entry_name "$tool" "$input" "$@")
    entry=$cache/$name
    if [[ $keeps == file ]]; then
        file=$entry.hdf
        [[ -f $file ]] || rm -f "$entry.json"
    fi
    [[ -f $entry.json ]] || fill_entry "$entry" "$file" "$tool" "${input:+$cache/$input}" "$@"
    echo "$name"
}

# stage TOOL OPTION...: runs agca-TOOL, unless its file is in the cache.
stage() {
    cached file "$@"
}

# measure TOOL OPTION...: the same for a last stage, of which only the report is kept.
measure() {
    cached report "$@"
}

# file_of NAME: the path of an entry's stage file.
file_of() {
    printf '%s\n' "$cache/$1.hdf"
}
