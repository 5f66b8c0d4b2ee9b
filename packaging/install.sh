#!/usr/bin/env bash
# Installs or removes agca. Both go by one list of files, so that they cannot disagree.
# Usage, from the top of the source: install.sh install|uninstall PREFIX PROGRAM... MANUAL...
set -euo pipefail

action=$1 prefix=$2
shift 2
umask 022

# each_file COMMAND BUILT...: calls COMMAND SOURCE DESTINATION for all that is installed.
each_file() {
    local command=$1 file
    for file in "${@:2}"; do
        if [[ $file == *.1 ]]; then
            "$command" "$file" "$prefix/share/man/man1/${file##*/}"
        else
            "$command" "$file" "$prefix/bin/${file##*/}"
            "$command" packaging/completion.bash "$prefix/share/bash-completion/completions/${file##*/}"
        fi
    done
    find pipelines -name __pycache__ -prune -o -type f -print | while read -r file; do
        "$command" "$file" "$prefix/share/agca/$file"
    done
    # The pages keep their places, so that the links between them hold.
    find . -type f \( -path './docs/*' -o -path ./README.md -o -path './formats/*.md' \
        -o -path './tests/*.md' \) | while read -r file; do
        "$command" "$file" "$prefix/share/doc/agca/${file#./}"
    done
}

copy() {
    local mode=644
    [[ ! -x $1 ]] || mode=755
    install -D -m $mode -- "$1" "$2"
}

remove() {
    rm -f -- "$2"
}

# The manual's links and commands find the scripts through this.
link=$prefix/share/doc/agca/pipelines

if [[ $action == install ]]; then
    each_file copy "$@"
    ln -sfT ../../agca/pipelines "$link"
    echo "Installed under $prefix"
else
    each_file remove "$@"
    rm -f -- "$link"
    for folder in "$prefix/share/agca" "$prefix/share/doc/agca"; do
        [[ ! -d $folder ]] || find "$folder" -type d -empty -delete
    done
    echo "Removed from $prefix"
fi
