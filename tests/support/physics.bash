# Meshes and solves for the suites that test the physics. Load it after the helpers.
# shellcheck shell=bash

cube() {
    agca-meshgen cube --cells 2 -q
}

# unstructured CELLS [TURN]
unstructured() {
    awk -v n="$1" -v turn="${2:-0}" -f "$TESTS_FOLDER/support/cube_msh.awk" >cube.msh
    agca-meshgen import cube.msh -q
}

# Two tetrahedra that do not touch, on either side of x = 1.5.
two_parts() {
    printf '%s\n' "\$MeshFormat" '2.2 0 8' "\$EndMeshFormat" "\$Nodes" 8 '1 0 0 0' '2 1 0 0' '3 0 1 0' '4 0 0 1' \
        '5 2 0 0' '6 3 0 0' '7 2 1 0' '8 2 0 1' "\$EndNodes" "\$Elements" 2 '1 4 0 1 2 3 4' '2 4 0 5 6 7 8' \
        "\$EndElements" | agca-meshgen import -q
}

# prepare [VISCOSITY_OPTION]...: from a mesh on standard input to operators.hdf.
prepare() {
    agca-viscosity "$@" -q | agca-classify -q --json marks.json | agca-coarsen -q -o operators.hdf
}

# solve [OPTION]...: on RANKS ranks, into report.json. No earlier report may pass for its own.
solve() {
    rm -f report.json
    on_ranks "${RANKS:-1}" agca-solve operators.hdf -q --json report.json "$@"
}

# same_flow REPORT TOLERANCE: report.json has the rms velocity of an earlier one.
same_flow() {
    assert_json report.json "near(.velocity_rms; $(jq .velocity_rms "$1"); $2)"
}
