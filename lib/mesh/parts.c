#include "mesh/parts.h"

#include "base/union_find.h"

int mesh_find_parts(const Mesh *mesh, int *part_of_macro)
{
    SCOPED int *parent = union_find_create(mesh->vertex_count),
               *part = NEW(int, mesh->vertex_count);
    for (int m = 0; m < mesh->macro_count; m++)
        for (int v = 1; v < 4; v++)
            union_find_join(parent, mesh->macros[m][0], mesh->macros[m][v]);
    int count = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const int root = union_find_root(parent, mesh->macros[m][0]);
        if (part[root] == 0)
            part[root] = ++count;
        part_of_macro[m] = part[root] - 1;
    }
    return count;
}

Status mesh_check_parts(const Mesh *mesh)
{
    SCOPED int *part_of_macro = NEW(int, mesh->macro_count);
    const int count = mesh_find_parts(mesh, part_of_macro);
    REQUIRE(
        count <= MAX_MESH_PARTS,
        "the mesh falls into %d unconnected parts, and the limit is %d; merge its duplicate nodes",
        count, MAX_MESH_PARTS);
    return STATUS_OK;
}
