#include "formats/stage/solution_view.h"

#include "formats/stage/cell_means.h"
#include "formats/stage/element_finder.h"
#include "formats/stage/view.h"

enum { BATCH = 512 };

// Whether a path takes the axes in an odd order, which mirrors its element.
static const bool PATH_IS_ODD[PATHS] = {false, true, true, false, false, true};

// What needs only the mesh, for an equal slice of the cells.
typedef struct {
    const Mesh *mesh;
    int level;
    RowRange cells;
    NodeColumn points;
    ElementFinder finder;
    Function *density;

    // The macro that was last asked for.
    int macro;
    Tetrahedron shape;
    bool inverted;
} View;

// Visits the macro of one of the slice's cells, and returns the cell's number within it.
static int64_t visit_cell(View *view, int64_t cell)
{
    cell += view->cells.first;
    if (cell >> (3 * view->level) != view->macro) {
        view->macro = (int)(cell >> (3 * view->level));
        view->shape = mesh_macro(view->mesh, view->macro);
        view->inverted = view_is_inverted(&view->shape);
    }
    return cell - view->macro * descendant_count(view->level);
}

static void fill_points(void *view, int64_t first, int64_t count, void *rows)
{
    node_rows_fill(&((View *)view)->points, first, count, rows);
}

static void cell_corners(void *context, int64_t cell, int64_t corners[4])
{
    View *view = context;
    const LatticeElement element = finder_element(&view->finder, visit_cell(view, cell));
    const bool inverted = view->inverted != PATH_IS_ODD[lattice_element_path(&element)];
    const int64_t first = (int64_t)view->macro * lattice_node_count(view->level);
    for (int v = 0; v < 4; v++)
        corners[v] = first + lattice_index(element.node[view_corner(v, inverted)]);
}

// The straight centre of a cell of the macro at hand.
static Vec3 cell_centre(View *view, int64_t cell)
{
    const LatticeElement element = finder_element(&view->finder, cell);
    LatticePoint sum = {0};
    for (const LatticePoint *p = element.node; p < element.node + 4; p++)
        sum = lattice_point(sum.i + p->i, sum.j + p->j, sum.k + p->k);
    return lattice_position(&view->shape, view->level + 2, sum);
}

static void fill_density(void *context, int64_t first, int64_t count, void *rows)
{
    View *view = context;
    double x[BATCH], y[BATCH], z[BATCH], density[BATCH];
    for (int64_t row = 0; row < count;) {
        const int64_t cell = visit_cell(view, first + row);
        const int64_t left = MIN(count - row, descendant_count(view->level) - cell);
        const Points points = {(int)MIN(left, BATCH), x, y, z, view->mesh->regions[view->macro]};
        for (int p = 0; p < points.count; p++) {
            const Vec3 centre = cell_centre(view, cell + p);
            x[p] = centre.c[0], y[p] = centre.c[1], z[p] = centre.c[2];
        }
        const Map map = map_of(view->mesh, view->macro);
        map_points(&map, points.count, x, y, z);
        view->density->evaluate(view->density, &points, density);
        for (int p = 0; p < points.count; p++)
            ((float *)rows)[row++] = (float)density[p];
    }
}

// Few users open the field data, but all see the list of arrays.
static void write_convergence(Writer *writer, const SolutionSummary *summary, int64_t cells)
{
    writer_replicated(writer, (Table){"FieldData/converged", SCALAR_UINT8, 1}, 1,
                      &summary->converged);
    writer_replicated(writer, (Table){"FieldData/iterations", SCALAR_INT32, 1}, 1,
                      &summary->iterations);
    writer_replicated(writer, (Table){"FieldData/residual", SCALAR_FLOAT64, 1}, 1,
                      &summary->residual);
    if (!summary->converged)
        view_constant(writer, "CellData/NOT_CONVERGED", cells, 1);
}

void view_solution(Writer *writer, const Solution *solution, const NodeRows *nodes,
                   const ElementValues *viscosity, const char *viscosity_table,
                   const SolutionSummary *summary, SolutionView options)
{
    const Mesh *mesh = solution->shards->mesh;
    const int level = options.level < 0 ? solution->level : MIN(options.level, solution->level);
    View view = {mesh,
                 level,
                 rows_share(mesh->macro_count * descendant_count(level)),
                 node_rows_column(nodes, NODE_POSITION, level),
                 finder_create(level),
                 options.density,
                 .macro = -1};
    view_grid(writer, &(ViewGrid){view.points.range.count, view.cells.count, SCALAR_FLOAT64,
                                  fill_points, cell_corners, &view});
    node_rows_write(writer, (Table){"PointData/velocity", SCALAR_FLOAT64, 3},
                    node_rows_column(nodes, NODE_VELOCITY, level));
    node_rows_write(writer, (Table){"PointData/pressure", SCALAR_FLOAT64, 1},
                    node_rows_column(nodes, NODE_PRESSURE, level));
    if (viscosity_table)
        writer_link(writer, viscosity_table, "CellData/viscosity");
    else
        cell_means_write_viscosity(writer, "CellData/viscosity", solution->shards, viscosity,
                                   level);
    if (options.density)
        writer_generate(writer, (Table){"CellData/density", SCALAR_FLOAT32, 1}, view.cells.count,
                        fill_density, &view);
    if (options.stress)
        cell_means_write_tensors(writer, solution, viscosity, level);
    write_convergence(writer, summary, view.cells.count);
    finder_release(&view.finder);
}
