#!/usr/bin/env bash
# A stiff, dense slab sinks through a layered mantle with free-slip walls. All units are SI.

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/../lib/pipeline.sh"
begin_pipeline "$@"

declare -A level=([tiny]=2 [quick]=4 [paper]=6)

# The box is 3000 km long, 2000 km wide and 1000 km deep, and z points up.
depth='(1000e3 - z)'
mantle="$depth < 100e3 ? 1e22 : $depth < 660e3 ? 1e20 : 3e21"
density="$depth < 660e3 ? 3300 : 3900"

# The slab is 100 km thick and 1000 km wide. It dips at 45 degrees from x = 1200 km to 600 km depth.
slab="abs(x - 1200e3 - $depth) / sqrt(2) < 50e3 && abs(y - 1000e3) < 500e3 && $depth < 600e3"

cd "$output"
agca-meshgen box --cells 6,4,2 --size 3000e3,2000e3,1000e3 |
    agca-viscosity --level "${level[$size]}" --expr "$slab ? 1e23 : $mantle" |
    agca-classify |
    agca-coarsen -o slab-operators.hdf

# The density is the full one, so the pressure includes the weight of the layers.
launch agca-solve slab-operators.hdf --bc all=free-slip \
    --density "$slab ? 3380 : $density" --gravity 0,0,-9.81 \
    --probe 1700e3,1000e3,500e3 --stress -o slab.hdf --json slab.json

cat <<MESSAGE

The probe lies in the slab, 500 km deep. Velocities are in m/s: 1e-9 m/s is 3.2 cm a year.
    paraview $(printf %q "$output/slab.hdf")
MESSAGE
