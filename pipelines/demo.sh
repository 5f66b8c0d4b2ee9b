#!/usr/bin/env bash
# A ball, a million times stiffer than its surroundings, sinks in a closed cube.

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/lib/pipeline.sh"
begin_pipeline "$@"

declare -A level=([tiny]=3 [quick]=5 [paper]=6)

cd "$output"
agca-meshgen cube --cells 2 |
    agca-viscosity --level "${level[$size]}" --model eta4 --contrast 1e6 |
    agca-classify |
    agca-coarsen -o sinker-operators.hdf
launch agca-solve sinker-operators.hdf -o sinker.hdf

cat <<MESSAGE

Open the solution, and colour a slice by velocity, pressure or viscosity:
    paraview $(printf %q "$output/sinker.hdf")
MESSAGE
