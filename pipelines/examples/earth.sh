#!/usr/bin/env bash
# From seismic tomography to the mantle's flow, its dynamic topography and the geoid. All units are SI.
#
# The model:
#   --tomography FILE     S-wave anomalies in per cent, as for --field (default: an idealised mantle)
#   --scaling RHO         the density anomaly per per cent, in kg/m3; may be a formula (default 9)
#   --viscosity FILE      a radial profile, as for --profile (default: earth-viscosity.txt)
#   --interfaces R1,R2    the radii where it jumps (default 5711e3,6271e3)

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/../lib/pipeline.sh"
# shellcheck source=pipelines/lib/paraview.sh
source "$pipelines/lib/paraview.sh"
own=([--tomography]='' [--scaling]=9 [--viscosity]=$pipelines/examples/earth-viscosity.txt [--interfaces]='5711e3,6271e3')
begin_pipeline "$@"

declare -A level=([tiny]=2 [quick]=4 [paper]=5)
earth=$output/earth

# blob LON LAT WIDTH HEIGHT: a formula that is 1 there, and falls off over so many degrees.
blob() {
    local lon="($1) * pi/180" lat="($2) * pi/180"
    local east="(y * cos($lon) - x * sin($lon))" out="(x * cos($lon) + y * sin($lon))"
    local north="(z * cos($lat) - $out * sin($lat))" up="(z * sin($lat) + $out * cos($lat))"
    echo "($up > 0) * exp(-(($east / $3)^2 + ($north / $4)^2) * (180/pi / r)^2)"
}

if [[ -n ${own[--tomography]} ]]; then
    load=(--field "v=${own[--tomography]}" --density "(${own[--scaling]}) * v")
else
    # Slow piles rise under Africa and the Pacific, and fast slabs sink under the Americas and Asia.
    piles="($(blob 15 -15 20 28) + $(blob -160 -10 28 20)) * exp(-((depth - 2891e3) / 1700e3)^2)"
    slabs="($(blob -70 -15 10 20) + $(blob -85 35 11 18) + $(blob 135 20 10 28) + $(blob 85 20 25 9))"
    load=(--density "(${own[--scaling]}) * (1.5 * $slabs * exp(-((depth - 1100e3) / 900e3)^2) - 2 * $piles)")
fi

agca-meshgen shell --radii 3480e3,6371e3 --lateral 2 --layers 2 --curved --interfaces "${own[--interfaces]}" |
    agca-viscosity --level "${level[$size]}" --profile "${own[--viscosity]}" |
    agca-classify |
    agca-coarsen -o "$earth-operators.hdf"
launch agca-solve "$earth-operators.hdf" "${load[@]}" --gravity radial:10 --bc all=free-slip \
    --view-level $((level[$size] < 4 ? level[$size] : 4)) -o "$earth.hdf" --json "$earth.json"

# The mantle is 3300 kg/m3 denser than the air, and the core 5400 kg/m3 denser than the mantle.
walls=(--density-jumps '3300,5400' --self-gravitation)
launch agca-extract "$earth.hdf" "${walls[@]}" --surface outer --grid 361,181 -o "$earth-surface.tsv"
launch agca-extract "$earth.hdf" "${walls[@]}" --spectrum $((level[$size] < 4 ? 4 : 8)) -o "$earth-spectrum.tsv"

if command -v gnuplot >/dev/null; then
    (cd "$output" && gnuplot -c "$pipelines/views/maps.gnuplot" earth-surface.tsv earth-maps.png)
else
    echo "Install gnuplot to get the maps as a picture." >&2
fi
if command -v pvbatch >/dev/null; then
    run_pvbatch "$pipelines/views/globe.py" "$earth-flow.png" --panel "Flow in the mantle" "$earth.hdf"
else
    echo "Install ParaView's pvbatch to get a picture of the flow." >&2
fi

cat <<MESSAGE

The tables and pictures are $(printf %q "$earth")-*. Topography and geoid are in m.
    paraview $(printf %q "$earth.hdf")
MESSAGE
