#include "coefficient/viscosity.h"

#include "base/parallel.h"
#include "base/range.h"
#include "base/simd.h"
#include "coefficient/resolution.h"
#include "function/block.h"

#include <float.h>

const char *const EVALUATION_NAMES[EVALUATION_COUNT] = {"analytic", "p1", "arithmetic", "harmonic",
                                                        "geometric"};

// What is needed to sample all elements of one level of a block.
typedef struct {
    BlockPoints *nodes;
    BlockPoints *inner; // Gauss points or centroids
    int (*corners)[4];  // the nodes of each element
    int *paths;
} BlockLevel;

typedef struct {
    Function *function;
    Evaluation evaluation;
    BlockLevel levels[BLOCK_LEVEL + 1];
    Inspector *inspector;
    Viscosity *viscosity;
    int first_level, last_level; // those of the shards at hand
    int macro, region;
    Map map;
} Sampler;

static BlockLevel block_level_create(int level, Evaluation evaluation)
{
    const int count = (int)descendant_count(level);
    const BlockPointKind inner =
        evaluation == EVALUATION_ANALYTIC ? BLOCK_GAUSS_POINTS : BLOCK_CENTROIDS;
    BlockLevel block = {block_points_create(BLOCK_NODES, level), block_points_create(inner, level),
                        lattice_element_nodes(level), NEW(int, count)};
    SCOPED LatticeElement *elements = lattice_elements(level);
    for (int e = 0; e < count; e++)
        block.paths[e] = lattice_element_path(&elements[e]);
    return block;
}

static void release_sampler(Sampler *sampler)
{
    for (int l = 0; l <= BLOCK_LEVEL; l++) {
        block_points_destroy(sampler->levels[l].nodes);
        block_points_destroy(sampler->levels[l].inner);
        memory_free(sampler->levels[l].corners);
        memory_free(sampler->levels[l].paths);
    }
}

static Status check_value(double value, Vec3 at)
{
    REQUIRE(value > 0 && value <= DBL_MAX,
            "the viscosity is %g at (%g, %g, %g); it must be positive and finite", value, at.c[0],
            at.c[1], at.c[2]);
    return STATUS_OK;
}

VECTORISED static int count_bad(const double *values, int count)
{
    int64_t bad = 0;
    for (int p = 0; p < count; p++)
        bad += !((values[p] > 0) & (values[p] <= DBL_MAX));
    return (int)bad;
}

static Status evaluate(const Sampler *sampler, BlockPoints *points, const Tetrahedron *block)
{
    block_points_place(points, &sampler->map, block, sampler->region);
    const double *values = block_points_evaluate(points, sampler->function);
    if (count_bad(values, points->count) == 0)
        return STATUS_OK;
    for (int p = 0; p < points->count; p++)
        TRY(check_value(values[p], block_points_position(points, p)));
    return STATUS_OK;
}

static double mean_of_four(const double v[4])
{
    return 0.25 * ((v[0] + v[1]) + (v[2] + v[3]));
}

// The means are taken relative to the centroid's value, so that equal values give exactly that.
static double mean_of_five(Evaluation evaluation, const double corner[4], double centroid)
{
    double sum = 0, product = 1;
    for (int v = 0; v < 4; v++) {
        sum += evaluation == EVALUATION_HARMONIC ? centroid / corner[v] : corner[v] / centroid;
        product *= corner[v] / centroid;
    }
    if (evaluation == EVALUATION_GEOMETRIC)
        return centroid * pow(product, 0.2);
    return centroid * (evaluation == EVALUATION_HARMONIC ? 5 / (1 + sum) : (1 + sum) / 5);
}

static double element_value(Evaluation evaluation, const BlockLevel *block, int e)
{
    if (evaluation == EVALUATION_ANALYTIC)
        return mean_of_four(block->inner->values + (ptrdiff_t)GAUSS_POINTS * e);
    double corner[4];
    for (int v = 0; v < 4; v++)
        corner[v] = block->nodes->values[block->corners[e][v]];
    if (evaluation == EVALUATION_P1)
        return mean_of_four(corner);
    return mean_of_five(evaluation, corner, block->inner->values[e]);
}

static double largest_gradient(const BlockLevel *block, int level, const Tetrahedron *shape)
{
    Vec3 axis[3];
    lattice_gradients(shape, level, axis);
    const double *value = block->nodes->values;
    double largest = 0;
    for (int e = 0; e < descendant_count(level); e++) {
        const int *corner = block->corners[e];
        Vec3 gradient = {{0}};
        for (int s = 0; s < 3; s++)
            gradient = vec3_step(gradient, value[corner[s + 1]] - value[corner[s]],
                                 axis[PATH_AXES[block->paths[e]][s]]);
        largest = MAX(largest, vec3_dot(gradient, gradient));
    }
    return sqrt(largest);
}

static void inspect(const Sampler *sampler, const Tetrahedron *element, int height)
{
    const BlockLevel *block = &sampler->levels[height];
    // The vertices alone would miss a layer that passes between them.
    if (sampler->evaluation == EVALUATION_P1) {
        block_points_place(block->inner, &sampler->map, element, sampler->region);
        block_points_evaluate(block->inner, sampler->function);
    }
    inspector_visit(sampler->inspector,
                    &(SampledBlock){&sampler->map, element, (int)descendant_count(height),
                                    block->nodes, block->inner, block->corners});
}

// Samples the descendants, `height` levels down, of an element on level `depth`.
static Status sample_level(const Sampler *sampler, const Tetrahedron *element, int depth,
                           int height)
{
    const BlockLevel *block = &sampler->levels[height];
    Viscosity *viscosity = sampler->viscosity;
    if (depth + height < sampler->first_level)
        return STATUS_OK;
    const bool finest = depth + height == viscosity->level;
    if (finest || sampler->evaluation != EVALUATION_ANALYTIC)
        TRY(evaluate(sampler, block->nodes, element));
    if (sampler->evaluation != EVALUATION_P1)
        TRY(evaluate(sampler, block->inner, element));
    double values[BLOCK_ELEMENT_COUNT];
    for (int e = 0; e < descendant_count(height); e++)
        values[e] = element_value(sampler->evaluation, block, e);
    element_values_append_all(viscosity->values[depth + height], values, NULL,
                              descendant_count(height));
    if (finest)
        viscosity->gradient[sampler->macro] =
            fmax(viscosity->gradient[sampler->macro], largest_gradient(block, height, element));
    if (finest && sampler->inspector)
        inspect(sampler, element, height);
    return STATUS_OK;
}

static bool is_constant(const Sampler *sampler, const Tetrahedron *element, double *value)
{
    const Hull hull = map_hull(&sampler->map, element);
    return function_is_constant(sampler->function, hull.corner, hull.count, sampler->region, value);
}

// Samples an element on level `depth`, and all its descendants.
static Status sample_tree(const Sampler *sampler, const Tetrahedron *element, int depth)
{
    const int height = sampler->last_level - depth;
    double value = 0;
    if (is_constant(sampler, element, &value)) {
        TRY(check_value(value, map_point(&sampler->map, element->vertex[0])));
        for (int h = MAX(0, sampler->first_level - depth); h <= height; h++)
            element_values_append(sampler->viscosity->values[depth + h], value, h);
    } else if (height <= BLOCK_LEVEL) {
        for (int h = 0; h <= height; h++)
            TRY(sample_level(sampler, element, depth, h));
    } else {
        TRY(sample_level(sampler, element, depth, 0));
        for (int c = 0; c < CHILDREN; c++) {
            const Tetrahedron child = tetrahedron_child(element, c);
            TRY(sample_tree(sampler, &child, depth + 1));
        }
    }
    return STATUS_OK;
}

// Where an ancestor is constant it stands in for the shard, as it would on the way down from the
// macro.
static Status sample_shard(Sampler *sampler, const Shards *shards, int slot)
{
    sampler->macro = shards_macro(shards, slot);
    sampler->region = shards->mesh->regions[sampler->macro];
    sampler->map = map_of(shards->mesh, sampler->macro);
    Tetrahedron element = mesh_macro(shards->mesh, sampler->macro);
    for (int d = shards->depth - 1; d >= 0 && !is_constant(sampler, &element, &(double){0}); d--)
        element = tetrahedron_child(&element, (shards->numbers[slot] >> (3 * d)) % CHILDREN);
    return sample_tree(sampler, &element, shards->depth);
}

// Samples the levels from `last` down that share their shards.
static Status sample_tier(Sampler *sampler, int last)
{
    Viscosity *viscosity = sampler->viscosity;
    const Shards *shards = viscosity->tiers->shards[last];
    sampler->last_level = last;
    for (int l = last; l >= 0 && viscosity->tiers->shards[l] == shards; l--) {
        viscosity->values[l] = element_values_create(l - shards->depth, shards->count, 0);
        sampler->first_level = l;
    }
    for (int slot = 0; slot < shards->count; slot++) {
        TRY(sample_shard(sampler, shards, slot));
        for (int l = sampler->first_level; l <= last; l++)
            element_values_close_slot(viscosity->values[l]);
    }
    return STATUS_OK;
}

Tiers *viscosity_tiers(const Mesh *mesh, int level)
{
    return tiers_in_order(mesh, level, BLOCK_LEVEL);
}

Viscosity *viscosity_create(const Tiers *tiers)
{
    return memory_copy(&(Viscosity){tiers, .level = tiers->level}, 1, sizeof(Viscosity));
}

void viscosity_find_range(Viscosity *viscosity)
{
    const ElementValues *finest = viscosity->values[viscosity->level];
    const Range range = range_with_all(EMPTY_RANGE, finest->value, finest->leaf_count);
    viscosity->min = -parallel_max(-range.low);
    viscosity->max = parallel_max(range.high);
}

Status viscosity_sample(const Tiers *tiers, Function *function, Evaluation evaluation,
                        Inspector *inspector, Viscosity **viscosity)
{
    const int macro_count = tiers_finest(tiers)->mesh->macro_count;
    OWNED(viscosity) Viscosity *result = viscosity_create(tiers);
    result->gradient = NEW(double, macro_count);

    __attribute__((cleanup(release_sampler))) Sampler sampler = {.function = function,
                                                                 .evaluation = evaluation,
                                                                 .inspector = inspector,
                                                                 .viscosity = result};
    for (int l = 0; l <= BLOCK_LEVEL; l++)
        sampler.levels[l] = block_level_create(l, evaluation);
    for (int l = tiers->level; l >= 0 && tiers->shards[l]; l = sampler.first_level - 1)
        TRY(status_agree(sample_tier(&sampler, l)));
    parallel_reduce(result->gradient, macro_count, MPI_DOUBLE, MPI_MAX);
    viscosity_find_range(result);
    *viscosity = TAKE(result);
    return STATUS_OK;
}

void viscosity_destroy(Viscosity *viscosity)
{
    if (!viscosity)
        return;
    for (int l = 0; l <= MAX_LEVEL; l++)
        element_values_destroy(viscosity->values[l]);
    memory_free(viscosity->gradient);
    memory_free(viscosity);
}
