#!/usr/bin/env bash
# Links a one-line program against a library, and says how to get the library if that fails.
# Usage: probe.sh NAME HEADER FUNCTION PACKAGES COMPILER [FLAG]...
# COMPILER may have several words, like "ccache mpicc".
set -euo pipefail

name=$1 header=$2 function=$3 packages=$4
read -ra compiler <<<"$5"
shift 5
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

cat >"$folder/probe.c" <<PROGRAM
#include <$header>
int main(void) { void (*volatile used)(void) = (void (*)(void))$function; return !used; }
PROGRAM
"${compiler[@]}" "$folder/probe.c" "$@" -o "$folder/probe" 2>"$folder/log" && exit

settings="${name}_CFLAGS and ${name}_LIBS"
[[ $name != MPI ]] || settings="CC to its compiler wrapper"
cat >&2 <<MESSAGE
$name is missing. On Debian: apt-get install $packages
    For another copy, set $settings; see docs/install.md.
    ($(grep -m 1 -oE "(error|undefined|cannot find|${compiler[0]}: ).*" "$folder/log" || head -n 1 "$folder/log"))
MESSAGE
exit 1
