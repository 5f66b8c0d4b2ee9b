# Bash completion for every agca tool. The words come from the tool's --help, so they cannot drift.
# shellcheck shell=bash

_agca() {
    local tool=${1/#\~/$HOME} word=$2 pattern
    if [[ $word == -* ]]; then
        pattern='s/^  (-., )?(--[a-z0-9-]+).*/\2/p'
    elif ((COMP_CWORD == 1)); then
        pattern='s/^(Usage:|  or: ) [^ ]+ ([a-z]+).*/\2/p' # subcommands
    else
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$("$tool" --help 2>/dev/null | sed -En "$pattern")" -- "$word")
}

# This file is installed once under each tool's name. Where no word fits, Bash offers files.
complete -o default -F _agca "${BASH_SOURCE[0]##*/}"
