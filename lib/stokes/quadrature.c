#include "stokes/quadrature.h"

#include "base/parallel.h"
#include "function/block.h"
#include "load/column_rule.h"

#include <string.h>

// Of a difference over one part of the mesh. The squares are about the mean.
typedef struct {
    double volume, mean, squares;
} Moments;

// A pass over all blocks of a layout, with their Gauss points.
typedef struct Sweep Sweep;
struct Sweep {
    Field field;
    const Background *background;
    Status (*visit)(Sweep *sweep, const Hull *block);
    // Of a load:
    const Force *force;
    double factor;
    ReliefBlock *relief; // NULL without a layering
    LoadNotes *notes;
    // Of an error:
    Function *exact;
    int component;
    const int *part_of_macro;
    Moments moments[MAX_MESH_PARTS];

    int level, element_count, node_count; // of a block
    int (*corners)[4];
    BlockPoints *points;
    // The block at hand:
    int patch, macro, region;
    LatticeElement block; // in its patch
    const Map *map;
    double *volumes; // per element
    int *copies;     // per node
    // For the visitor's use:
    double *nodal;     // per node
    double *values[3]; // per point
};

static void measure_elements(Sweep *sweep)
{
    const Layout *layout = sweep->field.layout;
    const Field positions = {layout->positions[PRECISION_DOUBLE], layout, 3};
    Vec3 at[BLOCK_NODE_COUNT];
    for (int node = 0; node < sweep->node_count; node++)
        at[node] = field_get3(positions, sweep->copies[node]);
    for (int e = 0; e < sweep->element_count; e++) {
        const int *c = sweep->corners[e];
        sweep->volumes[e] =
            tetrahedron_volume(&(Tetrahedron){{at[c[0]], at[c[1]], at[c[2]], at[c[3]]}});
    }
}

static Status visit_block(Sweep *sweep, const Tetrahedron *shape, const Hull *hull, int64_t index)
{
    const Layout *layout = sweep->field.layout;
    sweep->block = lattice_element(layout->patch_level - sweep->level, index);
    int node = 0;
    for (LatticePoint p = {0}; p.i <= 1 << sweep->level; lattice_advance(&p), node++)
        sweep->copies[node] =
            layout_copy(layout, sweep->patch, lattice_embed(&sweep->block, sweep->level, p));
    if (map_is_curved(sweep->map))
        measure_elements(sweep);
    block_points_place(sweep->points, sweep->map, shape, sweep->region);
    return sweep->visit(sweep, hull);
}

static Status visit_tree(Sweep *sweep, const Tetrahedron *shape, int depth, int64_t index)
{
    const Hull hull = map_hull(sweep->map, shape);
    if (sweep->force && !sweep->relief && force_is_zero(sweep->force, &hull, sweep->region))
        return STATUS_OK;
    if (depth + sweep->level == sweep->field.layout->patch_level)
        return visit_block(sweep, shape, &hull, index);
    for (int c = 0; c < CHILDREN; c++) {
        const Tetrahedron child = tetrahedron_child(shape, c);
        TRY(visit_tree(sweep, &child, depth + 1, CHILDREN * index + c));
    }
    return STATUS_OK;
}

static int block_level(const Layout *layout)
{
    return MIN(layout->patch_level, BLOCK_LEVEL);
}

static Status run_sweep(Sweep *sweep)
{
    const Layout *layout = sweep->field.layout;
    sweep->level = block_level(layout);
    sweep->element_count = (int)descendant_count(sweep->level);
    sweep->node_count = lattice_node_count(sweep->level);
    SCOPED int(*corners)[4] = sweep->corners = lattice_element_nodes(sweep->level);
    SCOPED int *copies = sweep->copies = NEW(int, sweep->node_count);
    SCOPED double *nodal = sweep->nodal = NEW(double, sweep->node_count);
    SCOPED double *volumes = sweep->volumes = NEW(double, sweep->element_count);
    OWNED(block_points)
    BlockPoints *points = sweep->points = block_points_create(BLOCK_GAUSS_POINTS, sweep->level);
    SCOPED double *values = NEW(double, 3 * points->count);
    for (int c = 0; c < 3; c++)
        sweep->values[c] = values + c * points->count;
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        sweep->patch = patch;
        sweep->macro = layout->domain->patches[patch].macro;
        sweep->region = layout->domain->mesh->regions[sweep->macro];
        sweep->map = &layout->domain->patches[patch].map;
        const double volume = layout_element_volume(layout, patch);
        for (int e = 0; e < sweep->element_count; e++)
            volumes[e] = volume;
        TRY(visit_tree(sweep, &layout->domain->patches[patch].shape, 0, 0));
    }
    return STATUS_OK;
}

// The matrix of basis functions at Gauss points is symmetric, so this maps either way.
static void apply_gauss_matrix(const double in[4], double out[4])
{
    const double sum = GAUSS_FAR * (in[0] + in[1] + in[2] + in[3]);
    for (int v = 0; v < 4; v++)
        out[v] = sum + (GAUSS_NEAR - GAUSS_FAR) * in[v];
}

static bool all_zero(const double *values, int count)
{
    return values[0] == 0 && memcmp(values, values + 1, (count - 1) * sizeof *values) == 0;
}

static Status add_component(Sweep *sweep, int component)
{
    const double *values = sweep->values[component];
    if (all_zero(values, sweep->points->count))
        return STATUS_OK;
    double largest = sweep->notes->largest;
#pragma omp simd reduction(max : largest)
    for (int p = 0; p < sweep->points->count; p++)
        largest = MAX(largest, fabs(values[p]));
    sweep->notes->largest = largest;
    memset(sweep->nodal, 0, (size_t)sweep->node_count * sizeof(double));
    for (int e = 0; e < sweep->element_count; e++) {
        double tested[4];
        apply_gauss_matrix(values + (ptrdiff_t)GAUSS_POINTS * e, tested);
        if (!isfinite(tested[0])) {
            const Vec3 at = block_points_position(sweep->points, GAUSS_POINTS * e);
            return FAIL(STATUS_BAD_INPUT, "the force is not finite near (%g, %g, %g)", at.c[0],
                        at.c[1], at.c[2]);
        }
        for (int v = 0; v < 4; v++)
            sweep->nodal[sweep->corners[e][v]] += sweep->volumes[e] * tested[v];
    }
    const double weight = sweep->factor / GAUSS_POINTS;
    for (int node = 0; node < sweep->node_count; node++)
        field_add(sweep->field, sweep->copies[node], component, weight * sweep->nodal[node]);
    return STATUS_OK;
}

static bool has_relief(const Sweep *sweep, const Hull *block)
{
    ReliefBlock *relief = sweep->relief;
    if (!relief || !relief_block_is_near(relief, sweep->macro, block))
        return false;
    relief->macro = sweep->macro;
    relief->region = sweep->region;
    for (LatticePoint p = {0}; p.i <= 1 << sweep->level; lattice_advance(&p))
        relief->position[lattice_index(p)] = layout_position(
            sweep->field.layout, sweep->patch, lattice_embed(&sweep->block, sweep->level, p));
    return relief_block_search(relief);
}

// Leaves the Gauss points of the elements with relief only the lateral part of the force.
static void drop_weight(Sweep *sweep)
{
    const Vertical *vertical = background_vertical(sweep->background);
    double *const *f = sweep->values;
    for (int p = 0; p < sweep->points->count; p++) {
        if (!sweep->relief->has_relief[p / (GAUSS_POINTS * CHILDREN)])
            continue;
        const Vec3 up = vertical_up(vertical, block_points_position(sweep->points, p));
        const double upwards = vec3_dot((Vec3){{f[0][p], f[1][p], f[2][p]}}, up);
        for (int c = 0; c < 3; c++)
            f[c][p] -= upwards * up.c[c];
    }
}

static void add_weight_by_columns(Sweep *sweep)
{
    ColumnLoad load;
    column_rule_integrate(sweep->relief, sweep->corners, &load);
    const Transitions jumps = sweep->relief->transitions;
    for (size_t t = 0; t < jumps.count; t++)
        sweep->notes->largest = fmax(sweep->notes->largest, fabs(jumps.items[t].rise));
    const double factor = sweep->factor / pow(sweep->field.layout->domain->length, 3);
    for (int node = 0; node < sweep->node_count; node++) {
        const Vec3 subgrid = vec3_scale(factor, load.subgrid[node]);
        field_add3(sweep->field, sweep->copies[node],
                   vec3_step(subgrid, factor, load.weight[node]));
        if (vec3_dot(subgrid, subgrid) > 0)
            LIST_PUSH(sweep->notes->subgrid, (NodeLoad){sweep->copies[node], subgrid});
    }
}

static Status add_block_load(Sweep *sweep, const Hull *block)
{
    double *const *at = sweep->points->position;
    const Points points = {sweep->points->count, at[0], at[1], at[2], sweep->region};
    force_evaluate(sweep->force, &points, block, sweep->values);
    background_subtract(sweep->background, sweep->macro, &points, sweep->values);
    if (has_relief(sweep, block)) {
        drop_weight(sweep);
        add_weight_by_columns(sweep);
    }
    for (int c = 0; c < 3; c++)
        TRY(add_component(sweep, c));
    return STATUS_OK;
}

Status quadrature_add_load(const Force *force, const Background *background, double factor,
                           Field load, LoadNotes *notes)
{
    OWNED(relief_block)
    ReliefBlock *relief = background_vertical(background)
                              ? relief_block_create(force, background, block_level(load.layout))
                              : NULL;
    Sweep sweep = {load, background, add_block_load, force, factor, relief, notes, .exact = NULL};
    return status_agree(run_sweep(&sweep));
}

// Updating the moments in this way loses nothing when the mean is large, as it may be for a
// pressure.
static Status add_block_deviation(Sweep *sweep, const Hull *block)
{
    double *values = sweep->points->values;
    block_points_evaluate(sweep->points, sweep->exact);
    for (int p = 0; sweep->background && p < sweep->points->count; p++)
        values[p] -= background_pressure(sweep->background, sweep->macro,
                                         block_points_position(sweep->points, p));
    for (int node = 0; node < sweep->node_count; node++)
        sweep->nodal[node] = field_get(sweep->field, sweep->copies[node], sweep->component);
    Moments *m = &sweep->moments[sweep->part_of_macro ? sweep->part_of_macro[sweep->macro] : 0];
    for (int e = 0; e < sweep->element_count; e++) {
        const double weight = sweep->volumes[e] / GAUSS_POINTS;
        double at_corners[4], at_points[GAUSS_POINTS];
        for (int v = 0; v < 4; v++)
            at_corners[v] = sweep->nodal[sweep->corners[e][v]];
        apply_gauss_matrix(at_corners, at_points);
        for (int q = 0; q < GAUSS_POINTS; q++) {
            const double error = at_points[q] - values[GAUSS_POINTS * e + q],
                         change = error - m->mean;
            m->volume += weight;
            m->mean += change * weight / m->volume;
            m->squares += weight * change * (error - m->mean);
        }
    }
    return STATUS_OK;
}

double quadrature_squared_error(Function *exact, Field x, int component,
                                const Background *background, const NullSpace *constants)
{
    Sweep sweep = {x,
                   background,
                   add_block_deviation,
                   .exact = exact,
                   .component = component,
                   .part_of_macro = constants ? constants->part_of_macro : NULL};
    run_sweep(&sweep);
    for (size_t c = 0; constants && c < constants->modes.count; c++) {
        Moments *m = &sweep.moments[constants->modes.items[c].part];
        m->mean -= parallel_sum(m->volume * m->mean) / parallel_sum(m->volume);
    }
    double sum = 0;
    for (const Moments *m = sweep.moments; m < sweep.moments + MAX_MESH_PARTS; m++)
        sum += m->squares + m->volume * m->mean * m->mean;
    return parallel_sum(sum);
}
