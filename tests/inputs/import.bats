#!/usr/bin/env bats
# Meshes that users bring or ask for: Gmsh files and the shell. The many forms of MSH are covered by
# unit/test_msh.c.

load ../support/helpers

setup() {
    common_setup
}

# write_msh ELEMENT...: nodes 10 to 30 span a triangle, 40 and 50 lie on either side, 60 repeats 10.
write_msh() {
    cat <<EOF
\$MeshFormat
2.2 0 8
\$EndMeshFormat
\$PhysicalNames
3
2 7 "sea floor"
3 1 "crust"
3 2 "lower mantle"
\$EndPhysicalNames
\$Nodes
6
10 0 0 0
20 1 0 0
30 0 1 0
40 0 0 1
50 0 0 -2
60 0 0 0
\$EndNodes
\$Elements
$#
$(printf '%s\n' "$@" | cat -n)
\$EndElements
EOF
}

two_regions() {
    write_msh '2 2 7 1 20 30 40' '4 2 1 1 10 20 30 40' '4 2 2 2 10 20 30 50'
}

@test "import reports the size, the names and the quality" {
    two_regions >two.msh
    run -0 agca-meshgen import two.msh -o mesh.hdf --json report.json
    refute_output --partial warning
    assert_json report.json '.macros == 2 and .vertices == 5 and near(.volume; 0.5; 1e-14)'
    assert_json report.json '.boundaries == [{tag: 7, name: "sea floor"}]'
    assert_json report.json '.quality | near(.longest_edge; 5 | sqrt; 1e-14) and .worst > 0.5'
}

@test "an element of any order is read by its corners" {
    # Gmsh's number of a type, and how many nodes it has
    for type in 137:16 32:22 33:28 31:56 71:84 83:58; do
        write_msh "${type%:*} 2 1 1 10 20 30 40 $(yes 60 | head -n $((${type#*:} - 4)) | xargs)" \
            '4 2 2 2 10 20 30 50' | agca-meshgen import -q -o mesh.hdf --json report.json
        assert_json report.json '.macros == 2 and near(.volume; 0.5; 1e-14)'
    done
}

@test "a mesh from Windows, a pipe or three ranks is the same mesh" {
    two_regions >two.msh
    agca-meshgen import two.msh -q -o plain.hdf
    sed 's/$/\r/' two.msh | iconv -f UTF-8 -t UTF-16 | agca-meshgen import -q -o windows.hdf
    on_ranks 3 agca-meshgen import two.msh -q -o parallel.hdf
    assert_same_stage mesh plain.hdf windows.hdf
    assert_same_stage mesh plain.hdf parallel.hdf
}

@test "physical volumes take a viscosity by name or number" {
    two_regions | agca-meshgen import -q -o mesh.hdf
    agca-viscosity mesh.hdf --level 1 --region 'lower mantle=3e22' --region 1=1e20 -q -o eta.hdf \
        --json report.json
    assert_json report.json '.min == 1e20 and .max == 3e22'
    assert_refused 1 'region 2 (lower mantle) has no value' \
        agca-viscosity mesh.hdf --level 1 --region crust=1 -o eta.hdf
    assert_refused 1 '1 (crust), 2 (lower mantle)' \
        agca-viscosity mesh.hdf --level 1 --region core=1 -o eta.hdf
}

@test "unmerged nodes and periodicity give warnings, even with -q" {
    write_msh '4 2 1 1 10 20 30 40' '4 2 2 2 60 20 30 50' >cracked.msh
    printf '%s\n' "\$Periodic" 1 '0 1 2' 1 '10 20' "\$EndPeriodic" >>cracked.msh
    run -0 agca-meshgen import cracked.msh -q -o mesh.hdf
    assert_line --regexp 'warning: .*duplicate nodes.*\(0, 0, 0\)'
    assert_line --regexp 'warning: .*periodic'
}

@test "unusable meshes are refused with the cause, and leave no file" {
    write_msh '2 0 10 20 30' >flat.msh
    write_msh '4 0 10 20 30 40' '6 0 10 20 30 40 50 60' >hybrid.msh
    write_msh '4 0 10 20 30 60' >degenerate.msh
    two_regions | head -n 14 >cut.msh
    assert_refused 1 'flat.msh: the mesh is 2D' agca-meshgen import flat.msh -o mesh.hdf
    assert_refused 1 'line 22: the mesh has prisms' agca-meshgen import hybrid.msh -o mesh.hdf
    assert_refused 1 'is degenerate' agca-meshgen import degenerate.msh -o mesh.hdf
    assert_refused 1 'cut short' on_ranks 3 agca-meshgen import cut.msh -o mesh.hdf
    assert_refused 1 'cannot open absent.msh' agca-meshgen import absent.msh -o mesh.hdf
    assert [ ! -e mesh.hdf ]
}

@test "a file above the size limit is refused without being read" {
    truncate -s 5G huge.msh
    assert_refused 1 'limit of 4 GiB' agca-meshgen import huge.msh -o mesh.hdf
}

@test "the coarsest shell lies between two icosahedra" {
    agca-meshgen shell --radii 1,2 --lateral 1 --layers 3 -q -o shell.hdf --json report.json
    assert_json report.json '.macros == 180 and near(.volume; 7 * 2.5361507101204; 1e-12)'
    assert_json report.json '[.boundaries[].name] == ["inner", "outer"]'
}
