#include "load/column_rule.h"

#include "base/sort.h"

#include <string.h>

// Along a column, jumps are located to this share of the heights that are fitted, and the weight is
// followed to this share of the weakest sheet.
static const double RESOLUTION = 1e-8, ACCURACY = 1e-4;

// The weight of f' along the verticals through the nodes of the elements with relief.
typedef struct {
    const ReliefBlock *block;
    int count, node[BLOCK_NODE_COUNT], of_node[BLOCK_NODE_COUNT];
    Piecewise weight[BLOCK_NODE_COUNT];
} Columns;

static void sample_columns(const void *context, int count, const int *which, const double *heights,
                           double *weights)
{
    const Columns *columns = context;
    SCOPED int *nodes = NEW(int, count);
    for (int p = 0; p < count; p++)
        nodes[p] = columns->node[which[p]];
    relief_block_weigh(columns->block, count, nodes, heights, weights);
}

// The fit stops short of each transition's middle on both sides, so that it samples the sheet.
static void fit_columns(Columns *columns, Range heights)
{
    const ReliefBlock *block = columns->block;
    const size_t count = block->transitions.count;
    SCOPED double *cuts = NEW(double, count + 1);
    for (size_t t = 0; t < count; t++) {
        const Transition *transition = &block->transitions.items[t];
        cuts[t] = (transition->heights.low + transition->heights.high) / 2;
    }
    cuts[count] = INFINITY;
    sort_reals(cuts, count);

    const double gap = background_height_tolerance(block->background, block->macro);
    for (int c = 0; c < columns->count; c++)
        columns->weight[c].resolution = fmax(RESOLUTION * (heights.high - heights.low), gap);
    double low = heights.low;
    for (size_t t = 0; t <= count; t++) {
        const Range range = {low, fmin(cuts[t] - gap, heights.high)};
        if (range.high > range.low)
            piecewise_extend(columns->weight, columns->count, range, sample_columns, columns,
                             ACCURACY * block->weakest_sheet);
        low = fmax(low, cuts[t] + gap);
    }
}

static Columns *columns_create(const ReliefBlock *block)
{
    Columns *columns = NEW(Columns, 1);
    columns->block = block;
    bool needed[BLOCK_NODE_COUNT] = {0};
    Range heights = EMPTY_RANGE;
    for (int e = 0; e < block->pressure_element_count; e++)
        for (int n = 0; block->has_relief[e] && n < PRESSURE_ELEMENT_NODES; n++) {
            needed[block->element_nodes[e][n]] = true;
            heights = range_join(heights, block->element_heights[e]);
        }
    for (int node = 0; node < block->node_count; node++)
        if (needed[node]) {
            columns->of_node[node] = columns->count;
            columns->node[columns->count++] = node;
        }
    fit_columns(columns, heights);
    return columns;
}

static void columns_destroy(Columns *columns)
{
    for (int c = 0; c < columns->count; c++)
        piecewise_release(&columns->weight[c]);
    memory_free(columns);
}
DEFINE_OWNED(columns, Columns)

// The pressure element at hand.
typedef struct {
    const Columns *columns;
    // Per node. The columns' pressures are zero at the element's middle height.
    double datum[BLOCK_NODE_COUNT], interpolant[BLOCK_NODE_COUNT];
} Parent;

static double weight_below(const Columns *columns, int node, double height)
{
    return piecewise_integral(&columns->weight[columns->of_node[node]], height);
}

static double column_pressure(const Parent *parent, int node, double height)
{
    return parent->datum[node] - weight_below(parent->columns, node, height);
}

static void enter_parent(Parent *parent, int element)
{
    const ReliefBlock *block = parent->columns->block;
    const int *nodes = block->element_nodes[element];
    const Range heights = block->element_heights[element];
    for (int n = 0; n < PRESSURE_ELEMENT_NODES; n++)
        parent->datum[nodes[n]] =
            weight_below(parent->columns, nodes[n], (heights.low + heights.high) / 2);
    double at_vertices[4];
    for (int v = 0; v < 4; v++) {
        int weight[4] = {0};
        weight[v] = 2;
        const int node = nodes[lattice_index(lattice_from_weights(weight))];
        at_vertices[v] = column_pressure(parent, node, block->height[node]);
    }
    for (LatticePoint p = {0}; p.i <= 2; lattice_advance(&p))
        parent->interpolant[nodes[lattice_index(p)]] =
            ((2 - p.i) * at_vertices[0] + (p.i - p.j) * at_vertices[1] +
             (p.j - p.k) * at_vertices[2] + p.k * at_vertices[3]) /
            2;
}

// Sets the pressures of an element's columns at the height of one of its points, and returns P.
static double pressures_at(const Parent *parent, const int nodes[4], const double basis[4],
                           double pressures[4])
{
    double height = 0, whole = 0;
    for (int v = 0; v < 4; v++)
        height += basis[v] * parent->columns->block->height[nodes[v]];
    for (int v = 0; v < 4; v++) {
        pressures[v] = basis[v] > 0 ? column_pressure(parent, nodes[v], height) : 0;
        whole += basis[v] * pressures[v];
    }
    return whole;
}

static void add_at(Vec3 *load, const int nodes[4], const double basis[4], Vec3 force)
{
    for (int v = 0; v < 4; v++)
        load[nodes[v]] = vec3_step(load[nodes[v]], basis[v], force);
}

static void integrate_element(const Parent *parent, const int nodes[4], ColumnLoad *load)
{
    Tetrahedron shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = parent->columns->block->position[nodes[v]];
    Vec3 gradient[4]; // times the volume
    tetrahedron_gradients(&shape, gradient);
    const double volume = tetrahedron_volume(&shape);
    for (int v = 0; v < 4; v++)
        gradient[v] = vec3_scale(volume, gradient[v]);

    double mean = 0, mean_interpolant = 0, pressures[4];
    for (int q = 0; q < GAUSS_POINTS; q++) {
        double basis[4] = {GAUSS_FAR, GAUSS_FAR, GAUSS_FAR, GAUSS_FAR};
        basis[q] = GAUSS_NEAR;
        mean += pressures_at(parent, nodes, basis, pressures) / GAUSS_POINTS;
        mean_interpolant += parent->interpolant[nodes[q]] / 4;
        Vec3 lateral = {{0}};
        for (int v = 0; v < 4; v++)
            lateral = vec3_step(lateral, -pressures[v] / GAUSS_POINTS, gradient[v]);
        add_at(load->weight, nodes, basis, lateral);
    }
    // The three-point rule on each face, whose outward area is -3 times the opposite gradient.
    for (int face = 0; face < 4; face++)
        for (int q = 0; q < 3; q++) {
            double basis[4] = {1.0 / 6, 1.0 / 6, 1.0 / 6, 1.0 / 6};
            basis[face] = 0;
            basis[face_corner(face, q)] = 2.0 / 3;
            const double pressure = pressures_at(parent, nodes, basis, pressures);
            add_at(load->weight, nodes, basis, vec3_scale(-pressure, gradient[face]));
        }
    for (int v = 0; v < 4; v++) {
        Vec3 *weight = &load->weight[nodes[v]], *subgrid = &load->subgrid[nodes[v]];
        *weight = vec3_step(*weight, -mean, gradient[v]);
        *subgrid = vec3_step(*subgrid, mean - mean_interpolant, gradient[v]);
    }
}

void column_rule_integrate(const ReliefBlock *block, const ElementNodes *corners, ColumnLoad *load)
{
    memset(load, 0, sizeof *load);
    OWNED(columns) Columns *columns = columns_create(block);
    Parent parent = {.columns = columns};
    for (int e = 0; e < block->pressure_element_count; e++) {
        if (!block->has_relief[e])
            continue;
        enter_parent(&parent, e);
        for (int child = 0; child < CHILDREN; child++)
            integrate_element(&parent, corners[CHILDREN * e + child], load);
    }
}
