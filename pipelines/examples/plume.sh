#!/usr/bin/env bash
# A hot plume rises through a spherical shell with a radial viscosity profile. All units are SI.

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/../lib/pipeline.sh"
begin_pipeline "$@"

case $size in
tiny) lateral=2 layers=1 level=2 ;;
quick) lateral=4 layers=2 level=3 ;;
paper) lateral=8 layers=4 level=4 ;;
esac

# The excess temperature in K: a conduit under the north pole, and a head 1400 km deep.
conduit='(z > 0 && z < 4970e3) * exp(-(x^2 + y^2) / 300e3^2)'
head='exp(-(x^2 + y^2 + (z - 4970e3)^2) / 600e3^2)'
temperature="250 * max($conduit, $head)"

cd "$output"
agca-meshgen shell --radii 3480e3,6371e3 --lateral "$lateral" --layers "$layers" \
    --curved --interfaces 5711e3 |
    agca-viscosity --level "$level" --profile "$pipelines/examples/mantle-viscosity.txt" --log |
    agca-classify |
    agca-coarsen -o plume-operators.hdf

# The density is the anomaly, -rho alpha T, so the pressure is the dynamic one.
launch agca-solve plume-operators.hdf --bc all=free-slip \
    --density "-4500 * 2e-5 * $temperature" --gravity radial:10 \
    --probe 0,0,4970e3 -o plume.hdf --json plume.json
launch agca-extract plume.hdf --surface outer --density-jumps 3300,5400 --self-gravitation \
    -o plume-surface.tsv

cat <<MESSAGE

The probe lies in the plume's head. Velocities are in m/s: 1e-9 m/s is 3.2 cm a year.
plume-surface.tsv has the swell and the geoid above it, in m.
    paraview $(printf %q "$output/plume.hdf")
MESSAGE
