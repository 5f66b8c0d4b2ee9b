#!/usr/bin/env bash
# Figures 3 and 10: the marked fraction c_AGCA and the memory of the Galerkin operators, in both
# storages, against the size of the macro mesh.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

case $size in
tiny) level=2 meshes=(2 4) ;;
quick) level=3 meshes=(2 4 8 16) ;;
paper) level=4 meshes=(2 4 8 16 32) ;;
esac

# sweep PROBLEM VISCOSITY_OPTION...
sweep() {
    for cells in "${meshes[@]}"; do
        local n=$((cells << level))
        local dofs=$((3 * (n + 1) ** 3 + (n / 2 + 1) ** 3))
        for storage in full compact; do
            stage meshgen cube --cells "$cells" |
                stage viscosity --level "$level" "${@:2}" --contrast 1e6 |
                stage classify --nu 10 |
                measure coarsen --storage "$storage" -o /dev/null |
                record problem="$1" dofs="$dofs" \
                    "macros, marked, c_agca, storage, bytes, vectors: (.bytes / (8 * $dofs))"
        done
    done
}

sweep 'η2, unaligned cube' --model eta2
sweep 'η4, ball' --model eta4
sweep 'η6, 16 sinkers' --model eta6 --sinkers 16

plot macro-mesh "Galerkin operators against the macro mesh: ν = 10, contrast 1e6, level $level" '
    {series: .problem, x: .macros, xlabel: "macros", xlog: true, ylog: true}
    + ((select(.storage == "full") | {panel: "Marked fraction", y: .c_agca, ylabel: "c_AGCA"}),
       {panel: "Memory, \(.storage) storage", y: .vectors, ylabel: "fine-grid vectors"})'
