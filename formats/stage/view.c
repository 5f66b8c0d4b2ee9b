#include "formats/stage/view.h"

#include "base/parallel.h"

#include <string.h>

enum { VTK_TETRA = 10 };

typedef struct {
    const ViewGrid *grid;
    Scalar index; // 32 bits where they suffice, since indices are most of a view
    int64_t first_cell;
} Topology;

static void put_index(const Topology *topology, void *rows, int64_t row, int64_t value)
{
    if (topology->index == SCALAR_INT32)
        ((int32_t *)rows)[row] = (int32_t)value;
    else
        ((int64_t *)rows)[row] = value;
}

static void fill_connectivity(void *context, int64_t first, int64_t count, void *rows)
{
    const Topology *topology = context;
    int64_t corners[4] = {0};
    for (int64_t row = 0; row < count; row++) {
        const int64_t entry = first + row;
        if (row == 0 || entry % 4 == 0)
            topology->grid->corners(topology->grid->context, entry / 4, corners);
        put_index(topology, rows, row, corners[entry % 4]);
    }
}

static void fill_offsets(void *context, int64_t first, int64_t count, void *rows)
{
    const Topology *topology = context;
    for (int64_t row = 0; row < count; row++)
        put_index(topology, rows, row, 4 * (topology->first_cell + first + row));
}

static void fill_constant(void *value, int64_t first, int64_t count, void *rows)
{
    memset(rows, *(uint8_t *)value, count);
}

void view_constant(Writer *writer, const char *name, int64_t count, uint8_t value)
{
    writer_generate(writer, (Table){name, SCALAR_UINT8, 1}, count, fill_constant, &value);
}

static void write_count(Writer *writer, const char *name, int64_t count)
{
    writer_replicated(writer, (Table){name, SCALAR_INT64, 1}, 1, &count);
}

void view_grid(Writer *writer, const ViewGrid *grid)
{
    int64_t points = 0, cells = 0;
    parallel_offset(grid->point_count, &points);
    Topology topology = {grid, SCALAR_INT32, parallel_offset(grid->cell_count, &cells)};
    if (MAX(points, 4 * cells) > INT32_MAX)
        topology.index = SCALAR_INT64;
    const bool last = parallel_rank() == parallel_size() - 1;

    writer_enter(writer, "VTKHDF", false);
    writer_integers(writer, "Version", (int64_t[]){1, 0}, 2);
    writer_text(writer, "Type", "UnstructuredGrid");
    write_count(writer, "NumberOfPoints", points);
    write_count(writer, "NumberOfCells", cells);
    write_count(writer, "NumberOfConnectivityIds", 4 * cells);
    writer_generate(writer, (Table){"Points", grid->coordinate, 3}, grid->point_count, grid->points,
                    grid->context);
    writer_generate(writer, (Table){"Connectivity", topology.index, 1}, 4 * grid->cell_count,
                    fill_connectivity, &topology);
    writer_generate(writer, (Table){"Offsets", topology.index, 1}, grid->cell_count + last,
                    fill_offsets, &topology);
    view_constant(writer, "Types", grid->cell_count, VTK_TETRA);
    writer_subgroup(writer, "PointData");
    writer_subgroup(writer, "CellData");
    writer_subgroup(writer, "FieldData");
}

bool view_is_inverted(const Tetrahedron *tetrahedron)
{
    const Vec3 *v = tetrahedron->vertex;
    const Vec3 normal = vec3_cross(vec3_sub(v[1], v[0]), vec3_sub(v[2], v[0]));
    return vec3_dot(normal, vec3_sub(v[3], v[0])) < 0;
}

typedef struct {
    const Mesh *mesh;
    int64_t first_vertex;
    const int *macros;
} MacroView;

static void fill_vertices(void *context, int64_t first, int64_t count, void *rows)
{
    const MacroView *view = context;
    memcpy(rows, view->mesh->vertices + view->first_vertex + first, count * sizeof(Vec3));
}

static void macro_corners(void *context, int64_t cell, int64_t corners[4])
{
    const MacroView *view = context;
    const Tetrahedron macro = mesh_macro(view->mesh, view->macros[cell]);
    const bool inverted = view_is_inverted(&macro);
    for (int v = 0; v < 4; v++)
        corners[v] = view->mesh->macros[view->macros[cell]][view_corner(v, inverted)];
}

void view_macros(Writer *writer, const Mesh *mesh)
{
    OWNED_SET MacroSet share = mesh_share(mesh);
    MacroView view = {mesh, parallel_share_start(mesh->vertex_count, parallel_rank()),
                      share.macros};
    const int64_t end = parallel_share_start(mesh->vertex_count, parallel_rank() + 1);
    view_grid(writer, &(ViewGrid){end - view.first_vertex, share.count, SCALAR_FLOAT64,
                                  fill_vertices, macro_corners, &view});
}
