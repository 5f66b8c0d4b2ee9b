#include "meshgen/box.h"

#include "mesh/lattice.h"

static const char *const SIDE_NAMES[3][2] = {
    {"left", "right"}, {"front", "back"}, {"bottom", "top"}};

static int side_tag(int axis, int upper)
{
    return 1 + 2 * axis + upper;
}

// Vertices in the order of a path along the axes refine to the same pattern on every level.
static void add_macro(Mesh *mesh, int macro, const int cells[3], const int cell[3], int path)
{
    const int stride[3] = {1, cells[0] + 1, (cells[0] + 1) * (cells[1] + 1)};
    const int *axes = PATH_AXES[path];
    int *vertex = mesh->macros[macro];
    vertex[0] = cell[0] * stride[0] + cell[1] * stride[1] + cell[2] * stride[2];
    for (int v = 1; v < 4; v++)
        vertex[v] = vertex[v - 1] + stride[axes[v - 1]];

    if (cell[axes[0]] == cells[axes[0]] - 1)
        LIST_PUSH(mesh->tagged_faces, (TaggedFace){macro, 0, side_tag(axes[0], 1)});
    if (cell[axes[2]] == 0)
        LIST_PUSH(mesh->tagged_faces, (TaggedFace){macro, 3, side_tag(axes[2], 0)});
}

Status box_create(const int cells[3], Vec3 size, Mesh **box)
{
    const double macro_count = (double)PATHS * cells[0] * cells[1] * cells[2];
    REQUIRE(
        macro_count <= MAX_MACROS,
        "%d x %d x %d cells make %.0f macros, and the limit is %d; use a higher --level instead",
        cells[0], cells[1], cells[2], macro_count, MAX_MACROS);
    OWNED(mesh)
    Mesh *mesh = mesh_create((cells[0] + 1) * (cells[1] + 1) * (cells[2] + 1), (int)macro_count);

    for (int v = 0; v < mesh->vertex_count; v++)
        for (int axis = 0, rest = v; axis < 3; rest /= cells[axis++] + 1)
            mesh->vertices[v].c[axis] =
                size.c[axis] * ((double)(rest % (cells[axis] + 1)) / cells[axis]);
    for (int macro = 0; macro < mesh->macro_count; macro++) {
        const int c = macro / PATHS;
        const int cell[3] = {c % cells[0], c / cells[0] % cells[1], c / cells[0] / cells[1]};
        add_macro(mesh, macro, cells, cell, macro % PATHS);
    }
    for (int axis = 0; axis < 3; axis++)
        for (int upper = 0; upper < 2; upper++)
            mesh_add_label(mesh, LABEL_BOUNDARY, side_tag(axis, upper), SIDE_NAMES[axis][upper]);

    TRY(mesh_connect(mesh));
    *box = TAKE(mesh);
    return STATUS_OK;
}
