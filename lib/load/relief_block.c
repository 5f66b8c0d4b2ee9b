#include "load/relief_block.h"

#include <stdlib.h>
#include <string.h>

// A ramp that is wider than this many pressure elements is resolved as it is.
static const double RESOLVED_RAMP = 2;
// Relief on a ramp gives f' a peak there. It must stand out by this share of f' beside the ramp.
static const double LEAST_PEAK = 0.1;
// Only the strongest transitions of a block are searched, as each costs three values per node.
enum { MOST_TRANSITIONS = 12 };

ReliefBlock *relief_block_create(const Force *force, const Background *background, int level)
{
    ReliefBlock *block = NEW(ReliefBlock, 1);
    block->force = force;
    block->background = background;
    block->node_count = lattice_node_count(level);
    block->pressure_element_count = (int)descendant_count(level - 1);
    for (int e = 0; e < block->pressure_element_count; e++) {
        const LatticeElement element = lattice_element(level - 1, e);
        for (LatticePoint p = {0}; p.i <= 2; lattice_advance(&p))
            block->element_nodes[e][lattice_index(p)] =
                lattice_index(lattice_embed(&element, 1, p));
    }
    return block;
}

void relief_block_destroy(ReliefBlock *block)
{
    if (block)
        memory_free(block->transitions.items);
    memory_free(block);
}

static Range widen(Range range, double margin)
{
    return (Range){range.low - margin, range.high + margin};
}

static bool overlap(Range a, Range b)
{
    return a.low < b.high && b.low < a.high;
}

// The heights of a transition with its tails.
static Range extent_of(const Transition *transition)
{
    return widen(transition->heights, range_width(transition->heights));
}

// Relief is followed for one element's height beyond the transition. Gauss points see any more.
static bool is_within_reach(const Transition *transition, Range element)
{
    return range_width(transition->heights) <= RESOLVED_RAMP * range_width(element) &&
           overlap(extent_of(transition), widen(element, range_width(element)));
}

bool relief_block_is_near(const ReliefBlock *block, int macro, const Hull *hull)
{
    const Vertical *vertical = background_vertical(block->background);
    const Vec3 up = vertical_up(vertical, hull->corner[0]);
    Range heights = EMPTY_RANGE;
    for (const Vec3 *corner = hull->corner; corner < hull->corner + hull->count; corner++)
        heights = range_with(range_with(heights, vertical_height(vertical, *corner)),
                             vec3_dot(up, *corner));
    const Transitions transitions = background_transitions(block->background, macro);
    for (size_t t = 0; t < transitions.count; t++)
        if (is_within_reach(&transitions.items[t], heights))
            return true;
    return false;
}

void relief_block_weigh(const void *context, int count, const int *nodes, const double *heights,
                        double *weights)
{
    const ReliefBlock *block = context;
    const Vertical *vertical = background_vertical(block->background);
    SCOPED double *buffer = memory_resize(NULL, 6 * (size_t)count, sizeof(double));
    SCOPED Vec3 *up = memory_resize(NULL, (size_t)count, sizeof(Vec3));
    double *const at[3] = {buffer, buffer + count, buffer + 2 * count};
    double *const f[3] = {buffer + 3 * count, buffer + 4 * count, buffer + 5 * count};
    for (int p = 0; p < count; p++) {
        const Vec3 node = block->position[nodes[p]];
        up[p] = vertical_up(vertical, node);
        const Vec3 point = vec3_step(node, heights[p] - block->height[nodes[p]], up[p]);
        for (int c = 0; c < 3; c++)
            at[c][p] = point.c[c];
    }
    const Points points = {count, at[0], at[1], at[2], block->region};
    force_evaluate(block->force, &points, NULL, f);
    background_subtract(block->background, block->macro, &points, f);
    for (int p = 0; p < count; p++) {
        const double weight = -vec3_dot((Vec3){{f[0][p], f[1][p], f[2][p]}}, up[p]);
        weights[p] = isfinite(weight) ? weight : 0;
    }
}

// `weights` are those of f' below the transition, above it, and for a ramp in its middle.
static bool shows_relief(const Transition *transition, const double *weights)
{
    const double below = weights[0], above = weights[1];
    if (fabs(above - below + transition->rise) < fabs(transition->rise) / 2)
        return true;
    if (transition_is_jump(transition))
        return false;
    const double peak = fmax(weights[2] - fmax(below, above), fmin(below, above) - weights[2]);
    return peak > LEAST_PEAK * fmax(fabs(below), fabs(above)) && peak < fabs(transition->rise);
}

// Finds the nodes, of the elements within reach, whose columns have the transition elsewhere.
// Returns the largest weight of f' that they have there, or zero if there are none.
static double find_displaced(const ReliefBlock *block, const Transition *transition,
                             bool *displaced)
{
    bool near[BLOCK_NODE_COUNT] = {0};
    for (int e = 0; e < block->pressure_element_count; e++)
        if (is_within_reach(transition, block->element_heights[e]))
            for (int n = 0; n < PRESSURE_ELEMENT_NODES; n++)
                near[block->element_nodes[e][n]] = true;

    const Range around =
        widen(extent_of(transition), background_height_tolerance(block->background, block->macro));
    const double samples[3] = {around.low, around.high, (around.low + around.high) / 2};
    const int per_node = transition_is_jump(transition) ? 2 : 3;
    int nodes[3 * BLOCK_NODE_COUNT], count = 0;
    double heights[3 * BLOCK_NODE_COUNT], weights[3 * BLOCK_NODE_COUNT];
    for (int node = 0; node < block->node_count; node++)
        for (int s = 0; near[node] && s < per_node; s++, count++) {
            nodes[count] = node;
            heights[count] = samples[s];
        }
    if (count > 0)
        relief_block_weigh(block, count, nodes, heights, weights);
    double peak = 0;
    for (int p = 0; p < count; p += per_node) {
        displaced[nodes[p]] = shows_relief(transition, weights + p);
        for (int s = 0; displaced[nodes[p]] && s < per_node; s++)
            peak = fmax(peak, fabs(weights[p + s]));
    }
    return peak;
}

// An element has relief if the background's transition or the displaced one passes through it.
static bool mark_elements(ReliefBlock *block, const Transition *transition, const bool *displaced)
{
    int nodes[BLOCK_NODE_COUNT];
    double weights[BLOCK_NODE_COUNT];
    for (int node = 0; node < block->node_count; node++)
        nodes[node] = node;
    relief_block_weigh(block, block->node_count, nodes, block->height, weights);

    const double tolerance = background_height_tolerance(block->background, block->macro);
    bool any = false;
    for (int e = 0; e < block->pressure_element_count; e++) {
        bool is_displaced = false;
        Range weight = EMPTY_RANGE;
        for (int n = 0; n < PRESSURE_ELEMENT_NODES; n++) {
            is_displaced |= displaced[block->element_nodes[e][n]];
            weight = range_with(weight, weights[block->element_nodes[e][n]]);
        }
        const Range heights = block->element_heights[e];
        const bool is_cut = overlap(extent_of(transition), widen(heights, -tolerance)) ||
                            range_width(weight) > fabs(transition->rise) / 2;
        if (is_displaced && is_cut && is_within_reach(transition, heights))
            any = block->has_relief[e] = true;
    }
    return any;
}

static int stronger_first(const void *a, const void *b)
{
    const Transition *first = a, *second = b;
    const double x = fabs(first->rise), y = fabs(second->rise);
    return x != y ? (x < y) - (x > y) : first->heights.low < second->heights.low ? -1 : 1;
}

static Transitions strongest_within_reach(const ReliefBlock *block)
{
    const Transitions all = background_transitions(block->background, block->macro);
    Transitions near = {0};
    for (size_t t = 0; t < all.count; t++)
        for (int e = 0; e < block->pressure_element_count; e++)
            if (is_within_reach(&all.items[t], block->element_heights[e])) {
                LIST_PUSH(near, all.items[t]);
                break;
            }
    if (near.count > MOST_TRANSITIONS) {
        qsort(near.items, near.count, sizeof *near.items, stronger_first);
        near.count = MOST_TRANSITIONS;
    }
    return near;
}

bool relief_block_search(ReliefBlock *block)
{
    const Vertical *vertical = background_vertical(block->background);
    for (int node = 0; node < block->node_count; node++)
        block->height[node] = vertical_height(vertical, block->position[node]);
    for (int e = 0; e < block->pressure_element_count; e++) {
        Range *heights = &block->element_heights[e];
        *heights = EMPTY_RANGE;
        for (int n = 0; n < PRESSURE_ELEMENT_NODES; n++)
            *heights = range_with(*heights, block->height[block->element_nodes[e][n]]);
    }

    memset(block->has_relief, 0, sizeof block->has_relief);
    block->transitions.count = 0;
    block->weakest_sheet = INFINITY;
    SCOPED Transitions near = strongest_within_reach(block);
    for (size_t t = 0; t < near.count; t++) {
        bool displaced[BLOCK_NODE_COUNT] = {0};
        const double peak = find_displaced(block, &near.items[t], displaced);
        if (peak > 0 && mark_elements(block, &near.items[t], displaced)) {
            LIST_PUSH(block->transitions, near.items[t]);
            block->weakest_sheet = fmin(block->weakest_sheet, peak);
        }
    }
    return block->transitions.count > 0;
}
