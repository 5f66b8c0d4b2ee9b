#include "formats/stage/view.h"

#include "base/parallel.h"
#include "partition/refine.h"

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
    return tetrahedron_signed_volume(tetrahedron) < 0;
}

Tetrahedron view_element(const Mesh *mesh, int macro, int level, int64_t index)
{
    const Tetrahedron whole = mesh_macro(mesh, macro);
    const Tetrahedron straight = tetrahedron_descendant(&whole, level, index);
    const Map map = map_of(mesh, macro);
    const bool inverted = view_is_inverted(&straight);
    Tetrahedron element;
    for (int v = 0; v < 4; v++)
        element.vertex[v] = map_point(&map, straight.vertex[view_corner(v, inverted)]);
    return element;
}

// This rank's share of a refined mesh.
typedef struct {
    const Mesh *mesh, *refined;
    int level;
    int64_t first_vertex, first_cell;
    const int *macro_of_vertex;
    const char *rows;
    int64_t row_bytes;
} MacroView;

static void fill_vertices(void *context, int64_t first, int64_t count, void *rows)
{
    const MacroView *view = context;
    for (int64_t row = 0, v = view->first_vertex + first; row < count; row++, v++) {
        const Map map = map_of(view->mesh, view->macro_of_vertex[v]);
        ((Vec3 *)rows)[row] = map_point(&map, view->refined->vertices[v]);
    }
}

static void macro_corners(void *context, int64_t cell, int64_t corners[4])
{
    const MacroView *view = context;
    const int number = (int)(view->first_cell + cell);
    const Tetrahedron shape = mesh_macro(view->refined, number);
    const bool inverted = view_is_inverted(&shape);
    for (int v = 0; v < 4; v++)
        corners[v] = view->refined->macros[number][view_corner(v, inverted)];
}

static void fill_macro_data(void *context, int64_t first, int64_t count, void *rows)
{
    const MacroView *view = context;
    for (int64_t row = 0; row < count; row++) {
        const int64_t macro = (view->first_cell + first + row) >> (3 * view->level);
        memcpy((char *)rows + row * view->row_bytes, view->rows + macro * view->row_bytes,
               view->row_bytes);
    }
}

void view_macros(Writer *writer, const Mesh *mesh, const MacroData *data, int count)
{
    MacroView view = {mesh, .refined = mesh};
    while (mesh_is_curved(mesh) &&
           mesh->macro_count * descendant_count(view.level + 1) <= VIEW_DEFAULT_CELLS)
        view.level++;
    OWNED(mesh) Mesh *refined = NULL;
    if (view.level > 0) {
        writer_check(writer, mesh_refine(mesh, view.level, &refined));
        if (!refined)
            return;
        view.refined = refined;
    }
    SCOPED int *macro_of_vertex = NEW(int, view.refined->vertex_count);
    for (int m = 0; m < view.refined->macro_count; m++)
        for (int v = 0; v < 4; v++)
            macro_of_vertex[view.refined->macros[m][v]] = m >> (3 * view.level);
    view.macro_of_vertex = macro_of_vertex;

    const RowRange points = rows_share(view.refined->vertex_count);
    const RowRange cells = rows_share(view.refined->macro_count);
    view.first_vertex = points.first;
    view.first_cell = cells.first;
    view_grid(writer, &(ViewGrid){points.count, cells.count, SCALAR_FLOAT64, fill_vertices,
                                  macro_corners, &view});
    for (const MacroData *next = data; next < data + count; next++) {
        view.rows = next->rows;
        view.row_bytes = table_row_bytes(next->table);
        writer_generate(writer, next->table, cells.count, fill_macro_data, &view);
    }
}
