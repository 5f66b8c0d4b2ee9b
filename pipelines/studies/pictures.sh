#!/usr/bin/env bash
# Figures 3, 4 and 5, rendered by ParaView: the marked macros, the viscosity models and their flows.
# A fourth picture shows one multi-sinker problem at a glance.

# shellcheck source=pipelines/lib/cache.sh
source "$(dirname -- "$0")/../lib/cache.sh"
# shellcheck source=pipelines/lib/paraview.sh
source "$pipelines/lib/paraview.sh"
begin_pipeline "$@"
need pvbatch "install the packages paraview, python3-paraview and xvfb"
open_cache

declare -A models=(
    ['eta1, aligned cube']='--model eta1'
    ['eta2, unaligned cube']='--model eta2'
    ['eta3, smoothed cube']='--model eta3'
    ['eta4, ball']='--model eta4'
    ['eta5, 16 smooth sinkers']='--model eta5 --sinkers 16'
    ['eta6, 16 sinkers, r = 0.1']='--model eta6 --sinkers 16'
    ['eta6, 64 sinkers, r = 0.05']='--model eta6 --sinkers 64 --radius 0.05'
)
mapfile -t titles < <(printf '%s\n' "${!models[@]}" | LC_ALL=C sort)

# The meshes of Figure 3 are refined to one finest grid, of 2^resolution cells a side.
case $size in
tiny) resolution=3 mesh_levels=(1) titles=('eta4, ball') ;;
quick) resolution=5 mesh_levels=(1 2 3 4) ;;
paper) resolution=7 mesh_levels=(1 2 3 4) ;;
esac

# viscosity MESH_LEVEL VISCOSITY_OPTION...: on a cube of 2^MESH_LEVEL cells a side.
viscosity() {
    local level=$((resolution - $1))
    stage meshgen cube --cells $((1 << $1)) |
        stage viscosity --level "$level" --view-level "$level" "${@:2}"
}

solution() {
    stage classify | stage coarsen | stage solve
}

# render VIEW PANEL...
render() {
    run_pvbatch "$pipelines/views/$1.py" "$output/$1.png" "${@:2}"
    printf 'Rendered %s\n' "$output/$1.png" >&2
}

marks=() fields=() flows=()
for mesh_level in "${mesh_levels[@]}"; do
    field=$(viscosity "$mesh_level" --model eta6 --sinkers 8)
    marked=$(stage classify --nu 10 <<<"$field")
    marks+=(--panel "$((1 << mesh_level))³ cells" "$(file_of "$field")" "$(file_of "$marked")")
done
render marks "${marks[@]}"

for title in "${titles[@]}"; do
    read -ra model <<<"${models[$title]}"
    field=$(viscosity 1 "${model[@]}")
    flow=$(solution <<<"$field")
    fields+=(--panel "$title" "$(file_of "$field")")
    flows+=(--panel "$title" "$(file_of "$flow")")
done
render viscosity "${fields[@]}"
render velocity "${flows[@]}"

# One more level makes the balls round.
resolution=$((resolution + 1))
field=$(viscosity $((resolution / 2)) --model eta6 --sinkers 8)
marked=$(stage classify <<<"$field")
flow=$(solution <<<"$field")
render overview --panel '8 sinkers, contrast 1e6' \
    "$(file_of "$field")" "$(file_of "$marked")" "$(file_of "$flow")"
