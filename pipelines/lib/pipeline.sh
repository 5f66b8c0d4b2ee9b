# What every pipeline shares: its command line, the tools on the path, and the MPI launcher.
# shellcheck shell=bash

set -euo pipefail
export LC_NUMERIC=C

pipelines=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)
output=. size=quick ranks=1 launcher=()
# A script may add options of its own, with their defaults, and describe them in its help.
declare -A own=()

# A checkout runs its own build. Installed scripts have no bin/ beside them, and use the path.
if [[ -n ${AGCA_BIN-} ]]; then
    PATH=$AGCA_BIN:$PATH
elif [[ -x $pipelines/../bin/agca-solve ]]; then
    PATH=$pipelines/../bin:$PATH
fi

# In a container there is often no other user, and Open MPI refuses root unless asked twice.
if ((EUID == 0)); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

# die STATUS MESSAGE
die() {
    printf '%s: error: %s\n' "${0##*/}" "$2" >&2
    exit "$1"
}

# need PROGRAM REMEDY
need() {
    command -v "$1" >/dev/null || die 1 "$1 is not on the path; $2"
}

# The comment that opens a script is its help.
print_help() {
    printf 'Usage: %s [OPTION]...\n' "${0##*/}"
    sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0"
    cat <<HELP

Options:
  -o, --output FOLDER   where to write (default: the current folder)
  --size SIZE           tiny (seconds), quick (minutes at most; the default) or paper
  --ranks N             the number of MPI ranks (default $ranks)
  --launcher COMMAND    starts a tool as COMMAND -n N TOOL (default: mpirun, or none for one rank)
  -h, --help            print this help
HELP
}

# begin_pipeline ARGUMENT...: reads the command line, and makes the output folder.
begin_pipeline() {
    while (($# > 0)); do
        case $1 in
        -h | --help) print_help && exit ;;
        --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
        -o | --output) output=${2-} ;;
        --size) size=${2-} ;;
        --ranks) ranks=${2-} ;;
        --launcher) read -ra launcher <<<"${2-}" ;;
        *)
            [[ -n $1 && -n ${own[$1]+known} ]] || die 2 "unknown option '$1'; see --help"
            own[$1]=${2-}
            ;;
        esac
        [[ -n ${2-} ]] || die 2 "$1 needs a value"
        shift 2
    done
    [[ $size =~ ^(tiny|quick|paper)$ ]] || die 2 "--size is tiny, quick or paper, not '$size'"
    [[ $ranks =~ ^[1-9][0-9]{0,8}$ ]] || die 2 "--ranks needs a positive integer, not '$ranks'"
    need agca-solve "run make, or set AGCA_BIN to the folder of the tools"

    [[ $output == /* ]] || output=$PWD/${output#./}
    output=${output%/.}
    mkdir -p "$output" || die 1 "cannot make the folder '$output'"
    [[ -w $output ]] || die 1 "cannot write in '$output'; name another folder with --output"
}

# launch TOOL ARGUMENT...: runs it on $ranks ranks. A launcher would swallow the standard input.
launch() {
    if ((ranks == 1 && ${#launcher[@]} == 0)); then
        "$@" </dev/null
    else
        "${launcher[@]:-mpirun}" -n "$ranks" "$(command -v "$1")" "${@:2}" </dev/null
    fi
}
