#include "formats/stage/solution_view.h"

#include "base/parallel.h"
#include "formats/stage/leaf_cursor.h"
#include "mesh/map.h"

enum { TILE_LEVEL = 3, TENSOR_SIZE = 6, BATCH = 512 };

// ParaView's order for a symmetric tensor.
static const int TENSOR_ENTRIES[TENSOR_SIZE][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};
// Whether a path takes the axes in an odd order, which mirrors its element.
static const bool PATH_IS_ODD[PATHS] = {false, true, true, false, false, true};

// Finds the elements of a level quickly if they are asked for in order. A table of all of them
// would be larger than the solution, so this holds those of one tile, a coarser element.
typedef struct {
    int level, tile_level;
    LatticeElement *within_tile;
    int64_t tile_index;
    LatticeElement tile;
} ElementFinder;

typedef struct View View;
struct View {
    const Mesh *mesh;
    const int *macros;
    const MacroSolution *solution;
    int level;
    int64_t first_point;
    ElementFinder cells, finest;

    // The macro that was last asked for.
    int slot;
    Tetrahedron macro;
    Map map;
    bool inverted;
    Vec3 axis_gradient[3];

    // What is being written.
    void (*at_node)(const View *view, LatticePoint finest_node, double *values);
    int columns;
    LatticePoint next_node;
    LeafCursor viscosity;
    bool stress;
    Function *density;
};

static ElementFinder finder_create(int level)
{
    const int tile_level = MIN(level, TILE_LEVEL);
    return (ElementFinder){level, tile_level, lattice_elements(tile_level), .tile_index = -1};
}

static LatticeElement find_element(ElementFinder *finder, int64_t index)
{
    const int64_t tile_index = index >> (3 * finder->tile_level);
    if (tile_index != finder->tile_index)
        finder->tile = lattice_element(finder->level - finder->tile_level, tile_index);
    finder->tile_index = tile_index;
    LatticeElement element =
        finder->within_tile[index - tile_index * descendant_count(finder->tile_level)];
    for (int v = 0; v < 4; v++)
        element.node[v] = lattice_embed(&finder->tile, finder->tile_level, element.node[v]);
    return element;
}

static void visit_slot(View *view, int64_t slot)
{
    if (slot == view->slot)
        return;
    view->slot = (int)slot;
    view->macro = mesh_macro(view->mesh, view->macros[slot]);
    view->map = map_of(view->mesh, view->macros[slot]);
    view->inverted = view_is_inverted(&view->macro);
    lattice_gradients(&view->macro, view->solution->level, view->axis_gradient);
}

// Visits the cell's macro, and returns the cell's number within it.
static int64_t visit_cell(View *view, int64_t cell)
{
    visit_slot(view, cell >> (3 * view->level));
    return cell - view->slot * descendant_count(view->level);
}

static Vec3 velocity_at(const View *view, LatticePoint p)
{
    const int64_t first = (int64_t)view->slot * lattice_node_count(view->solution->level);
    return view->solution->velocity[first + lattice_index(p)];
}

// A finest node is a pressure node, or the midpoint between two.
static double pressure_at(const View *view, LatticePoint p)
{
    const double *pressure = view->solution->pressure +
                             (int64_t)view->slot * lattice_node_count(view->solution->level - 1);
    const LatticePoint below = lattice_point(p.i / 2, p.j / 2, p.k / 2);
    const LatticePoint above = lattice_point(p.i - below.i, p.j - below.j, p.k - below.k);
    return 0.5 * (pressure[lattice_index(below)] + pressure[lattice_index(above)]);
}

static Vec3 position_at(const View *view, LatticePoint p)
{
    return map_point(&view->map, lattice_position(&view->macro, view->solution->level, p));
}

static void put_position(const View *view, LatticePoint p, double *values)
{
    *(Vec3 *)values = position_at(view, p);
}

static void put_velocity(const View *view, LatticePoint p, double *values)
{
    *(Vec3 *)values = velocity_at(view, p);
}

static void put_pressure(const View *view, LatticePoint p, double *values)
{
    *values = pressure_at(view, p);
}

static void fill_nodes(void *context, int64_t first, int64_t count, void *rows)
{
    View *view = context;
    const int scale = 1 << (view->solution->level - view->level);
    LatticePoint *p = &view->next_node;
    visit_slot(view, first / lattice_node_count(view->level));
    if (first % lattice_node_count(view->level) == 0)
        *p = (LatticePoint){0};
    for (int64_t row = 0; row < count; row++, lattice_advance(p)) {
        if (p->i > 1 << view->level) {
            visit_slot(view, view->slot + 1);
            *p = (LatticePoint){0};
        }
        view->at_node(view, lattice_point(scale * p->i, scale * p->j, scale * p->k),
                      (double *)rows + row * view->columns);
    }
}

static void cell_corners(void *context, int64_t cell, int64_t corners[4])
{
    View *view = context;
    const LatticeElement element = find_element(&view->cells, visit_cell(view, cell));
    const bool inverted = view->inverted != PATH_IS_ODD[lattice_element_path(&element)];
    const int64_t first = view->first_point + (int64_t)view->slot * lattice_node_count(view->level);
    for (int v = 0; v < 4; v++)
        corners[v] = first + lattice_index(element.node[view_corner(v, inverted)]);
}

static void fill_viscosity(void *context, int64_t first, int64_t count, void *rows)
{
    View *view = context;
    const int height = view->solution->level - view->level;
    for (int64_t row = 0; row < count; row++)
        ((double *)rows)[row] = leaf_cursor_take(&view->viscosity, height, BLEND_MEAN);
}

// The straight centre of a cell of the macro at hand.
static Vec3 cell_centre(View *view, int64_t cell)
{
    const LatticeElement element = find_element(&view->cells, cell);
    LatticePoint sum = {0};
    for (const LatticePoint *p = element.node; p < element.node + 4; p++)
        sum = lattice_point(sum.i + p->i, sum.j + p->j, sum.k + p->k);
    return lattice_position(&view->macro, view->level + 2, sum);
}

static void fill_density(void *context, int64_t first, int64_t count, void *rows)
{
    View *view = context;
    double x[BATCH], y[BATCH], z[BATCH], density[BATCH];
    for (int64_t row = 0; row < count;) {
        const int64_t cell = visit_cell(view, first + row);
        const int64_t left = MIN(count - row, descendant_count(view->level) - cell);
        const Points points = {(int)MIN(left, BATCH), x, y, z,
                               view->mesh->regions[view->macros[view->slot]]};
        for (int p = 0; p < points.count; p++) {
            const Vec3 centre = cell_centre(view, cell + p);
            x[p] = centre.c[0], y[p] = centre.c[1], z[p] = centre.c[2];
        }
        map_points(&view->map, points.count, x, y, z);
        view->density->evaluate(view->density, &points, density);
        for (int p = 0; p < points.count; p++)
            ((float *)rows)[row++] = (float)density[p];
    }
}

// The gradient of a function is the sum of these, times its change on each step of the path.
static void step_gradients(const View *view, const LatticeElement *element, Vec3 steps[3])
{
    if (!map_is_curved(&view->map)) {
        for (int s = 0; s < 3; s++)
            steps[s] = view->axis_gradient[PATH_AXES[lattice_element_path(element)][s]];
        return;
    }
    Tetrahedron shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = position_at(view, element->node[v]);
    lattice_gradients(&shape, 0, steps);
}

// Adds eps(u), or 2 eta eps(u) - p I, of the next finest element.
static void add_tensor(View *view, const LatticeElement *element, double sum[TENSOR_SIZE])
{
    Vec3 steps[3];
    step_gradients(view, element, steps);
    const double factor = view->stress ? leaf_cursor_take(&view->viscosity, 0, BLEND_MEAN) : 0.5;
    for (int s = 0; s < 3; s++) {
        const Vec3 change =
            vec3_sub(velocity_at(view, element->node[s + 1]), velocity_at(view, element->node[s]));
        const Vec3 gradient = steps[s];
        for (int t = 0; t < TENSOR_SIZE; t++) {
            const int a = TENSOR_ENTRIES[t][0], b = TENSOR_ENTRIES[t][1];
            sum[t] += factor * (change.c[a] * gradient.c[b] + change.c[b] * gradient.c[a]);
        }
    }
    for (int v = 0; v < 4 && view->stress; v++)
        for (int a = 0; a < 3; a++)
            sum[a] -= 0.25 * pressure_at(view, element->node[v]);
}

static void fill_tensors(void *context, int64_t first, int64_t count, void *rows)
{
    View *view = context;
    float(*tensors)[TENSOR_SIZE] = rows;
    const int64_t parts = descendant_count(view->solution->level - view->level);
    for (int64_t row = 0; row < count; row++) {
        const int64_t cell = visit_cell(view, first + row);
        double sum[TENSOR_SIZE] = {0};
        for (int64_t e = cell * parts; e < (cell + 1) * parts; e++) {
            const LatticeElement element = find_element(&view->finest, e);
            add_tensor(view, &element, sum);
        }
        for (int t = 0; t < TENSOR_SIZE; t++)
            tensors[row][t] = (float)(sum[t] / (double)parts);
    }
}

static void write_nodes(Writer *writer, View *view, int64_t count, const char *name, int columns,
                        void (*at_node)(const View *, LatticePoint, double *))
{
    view->at_node = at_node;
    view->columns = columns;
    writer_generate(writer, (Table){name, SCALAR_FLOAT64, columns}, count, fill_nodes, view);
}

static void write_cells(Writer *writer, View *view, int64_t count, Table table, Fill *fill)
{
    view->viscosity = (LeafCursor){.values = view->viscosity.values};
    writer_generate(writer, table, count, fill, view);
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

void view_solution(Writer *writer, const Mesh *mesh, const MacroSolution *solution,
                   const ElementValues *viscosity, const SolutionSummary *summary,
                   SolutionView options)
{
    const int level = options.level < 0 ? solution->level : MIN(options.level, solution->level);
    OWNED_SET MacroSet share = mesh_share(mesh);
    const int64_t nodes = (int64_t)share.count * lattice_node_count(level);
    const int64_t cells = share.count * descendant_count(level);
    View view = {.mesh = mesh,
                 .macros = share.macros,
                 .solution = solution,
                 .level = level,
                 .first_point = parallel_offset(nodes, NULL),
                 .cells = finder_create(level),
                 .finest = finder_create(solution->level),
                 .slot = -1,
                 .at_node = put_position,
                 .columns = 3,
                 .viscosity = {.values = viscosity},
                 .density = options.density};

    view_grid(writer, &(ViewGrid){nodes, cells, SCALAR_FLOAT64, fill_nodes, cell_corners, &view});
    write_nodes(writer, &view, nodes, "PointData/velocity", 3, put_velocity);
    write_nodes(writer, &view, nodes, "PointData/pressure", 1, put_pressure);
    write_cells(writer, &view, cells, (Table){"CellData/viscosity", SCALAR_FLOAT64, 1},
                fill_viscosity);
    if (options.density)
        write_cells(writer, &view, cells, (Table){"CellData/density", SCALAR_FLOAT32, 1},
                    fill_density);
    if (options.stress) {
        write_cells(writer, &view, cells,
                    (Table){"CellData/strain_rate", SCALAR_FLOAT32, TENSOR_SIZE}, fill_tensors);
        view.stress = true;
        write_cells(writer, &view, cells, (Table){"CellData/stress", SCALAR_FLOAT32, TENSOR_SIZE},
                    fill_tensors);
    }
    write_convergence(writer, summary, cells);

    memory_free(view.cells.within_tile);
    memory_free(view.finest.within_tile);
}
