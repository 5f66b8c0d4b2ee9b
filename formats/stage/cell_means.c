#include "formats/stage/cell_means.h"

#include "coefficient/regroup.h"
#include "formats/stage/element_finder.h"
#include "geometry/map.h"

enum { TENSOR_SIZE = 6 };

// ParaView's order for a symmetric tensor.
static const int TENSOR_ENTRIES[TENSOR_SIZE][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

// The rows are those of the shards, or of regroup_to_level() if the level lies above them.
static void write_cells(Writer *writer, Table table, const Shards *shards, int level, Fill *fill,
                        void *context)
{
    const int64_t total = shards->mesh->macro_count * descendant_count(level);
    if (level < shards->depth) {
        writer_generate(writer, table, rows_share(total).count, fill, context);
        return;
    }
    const int64_t size = descendant_count(level - shards->depth);
    SCOPED RowRange *ranges = NEW(RowRange, shards->count);
    for (int slot = 0; slot < shards->count; slot++)
        ranges[slot] = (RowRange){shards->numbers[slot] * size, size};
    writer_generate_ranges(writer, table, total, ranges, shards->count, fill, context);
}

static void fill_values(void *reader, int64_t first, int64_t count, void *rows)
{
    for (int64_t row = 0; row < count; row++)
        ((double *)rows)[row] = element_reader_next(reader);
}

void cell_means_write_viscosity(Writer *writer, const char *name, const Shards *shards,
                                const ElementValues *viscosity, int level)
{
    const bool finest = level == shards->depth + viscosity->level;
    OWNED(element_values)
    ElementValues *means = finest ? NULL : regroup_to_level(viscosity, BLEND_MEAN, shards, level);
    ElementReader reader = element_values_reader_of_all(finest ? viscosity : means);
    write_cells(writer, (Table){name, SCALAR_FLOAT64, 1}, shards, level, fill_values, &reader);
}

// Goes through the finest elements of all shards in order.
typedef struct {
    const Solution *solution;
    bool stress;
    int cell_height; // above the finest elements
    ElementReader viscosity;
    ElementFinder finder;
    int64_t element; // the next

    // Of the shard at hand:
    int slot;
    Tetrahedron shape;
    Map map;
    Vec3 axis_gradient[3];
} TensorWalk;

static LatticeElement next_element(TensorWalk *walk)
{
    const int level = walk->finder.level;
    const int64_t index = walk->element % descendant_count(level);
    if (index == 0) {
        const Shards *shards = walk->solution->shards;
        walk->slot = (int)(walk->element >> (3 * level));
        walk->shape = shards_shape(shards, walk->slot);
        walk->map = map_of(shards->mesh, shards_macro(shards, walk->slot));
        lattice_gradients(&walk->shape, level, walk->axis_gradient);
    }
    walk->element++;
    return finder_element(&walk->finder, index);
}

// The gradient of a function is the sum of these, times its change on each step of the path.
static void step_gradients(const TensorWalk *walk, const LatticeElement *element, Vec3 steps[3])
{
    if (!map_is_curved(&walk->map)) {
        for (int s = 0; s < 3; s++)
            steps[s] = walk->axis_gradient[PATH_AXES[lattice_element_path(element)][s]];
        return;
    }
    Tetrahedron shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = map_point(
            &walk->map, lattice_position(&walk->shape, walk->finder.level, element->node[v]));
    lattice_gradients(&shape, 0, steps);
}

static void add_next_tensor(TensorWalk *walk, double sum[TENSOR_SIZE])
{
    const LatticeElement element = next_element(walk);
    const Vec3 *velocity =
        walk->solution->velocity + (int64_t)walk->slot * lattice_node_count(walk->finder.level);
    Vec3 steps[3];
    step_gradients(walk, &element, steps);
    const double factor = walk->stress ? element_reader_next(&walk->viscosity) : 0.5;
    for (int s = 0; s < 3; s++) {
        const Vec3 change = vec3_sub(velocity[lattice_index(element.node[s + 1])],
                                     velocity[lattice_index(element.node[s])]);
        for (int t = 0; t < TENSOR_SIZE; t++) {
            const int a = TENSOR_ENTRIES[t][0], b = TENSOR_ENTRIES[t][1];
            sum[t] += factor * (change.c[a] * steps[s].c[b] + change.c[b] * steps[s].c[a]);
        }
    }
    for (int v = 0; v < 4 && walk->stress; v++)
        for (int a = 0; a < 3; a++)
            sum[a] -= 0.25 * solution_pressure(walk->solution, walk->slot, element.node[v]);
}

static void next_mean(TensorWalk *walk, double mean[TENSOR_SIZE])
{
    double sum[TENSOR_SIZE] = {0};
    for (int64_t e = 0; e < descendant_count(walk->cell_height); e++)
        add_next_tensor(walk, sum);
    for (int t = 0; t < TENSOR_SIZE; t++)
        mean[t] = ldexp(sum[t], -3 * walk->cell_height);
}

static void fill_tensors(void *walk, int64_t first, int64_t count, void *rows)
{
    for (float *row = rows; count > 0; count--) {
        double mean[TENSOR_SIZE];
        next_mean(walk, mean);
        for (int t = 0; t < TENSOR_SIZE; t++)
            *row++ = (float)mean[t];
    }
}

static void fill_from_entries(void *readers, int64_t first, int64_t count, void *rows)
{
    for (int64_t i = 0; i < TENSOR_SIZE * count; i++)
        ((float *)rows)[i] = (float)element_reader_next((ElementReader *)readers + i % TENSOR_SIZE);
}

static void write_above_shards(Writer *writer, Table table, TensorWalk *walk, int level)
{
    const Shards *shards = walk->solution->shards;
    SCOPED double(*means)[TENSOR_SIZE] = NEW(double[TENSOR_SIZE], shards->count);
    for (int slot = 0; slot < shards->count; slot++)
        next_mean(walk, means[slot]);
    ElementValues *entries[TENSOR_SIZE];
    ElementReader readers[TENSOR_SIZE];
    for (int t = 0; t < TENSOR_SIZE; t++) {
        OWNED(element_values) ElementValues *of_shards = element_values_create(0, shards->count, 0);
        for (int slot = 0; slot < shards->count; slot++) {
            element_values_append(of_shards, means[slot][t], 0);
            element_values_close_slot(of_shards);
        }
        entries[t] = regroup_to_level(of_shards, BLEND_MEAN, shards, level);
        readers[t] = element_values_reader_of_all(entries[t]);
    }
    write_cells(writer, table, shards, level, fill_from_entries, readers);
    for (int t = 0; t < TENSOR_SIZE; t++)
        element_values_destroy(entries[t]);
}

void cell_means_write_tensors(Writer *writer, const Solution *solution,
                              const ElementValues *viscosity, int level)
{
    const Shards *shards = solution->shards;
    for (int stress = false; stress <= true; stress++) {
        const Table table = {stress ? "CellData/stress" : "CellData/strain_rate", SCALAR_FLOAT32,
                             TENSOR_SIZE};
        TensorWalk walk = {solution, stress, solution->level - MAX(level, shards->depth),
                           element_values_reader_of_all(viscosity),
                           .finder = finder_create(viscosity->level)};
        if (level < shards->depth)
            write_above_shards(writer, table, &walk, level);
        else
            write_cells(writer, table, shards, level, fill_tensors, &walk);
        finder_release(&walk.finder);
    }
}
