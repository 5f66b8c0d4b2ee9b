#include "operator/galerkin.h"

#include "base/parallel.h"
#include "coefficient/regroup.h"
#include "geometry/map.h"

const char *const STORAGE_NAMES[STORAGE_COUNT] = {"compact", "full"};

// parent += P^T matrix P, where P is the local interpolation (2.4) to this child: each of the
// child's vertices takes half of two of the parent's.
static void add_triple_product(const ElementMatrix *matrix, int child, ElementMatrix *parent)
{
    double restricted[ELEMENT_DOFS][ELEMENT_DOFS] = {{0}};
    for (int row = 0; row < ELEMENT_DOFS; row++)
        for (int end = 0; end < 2; end++) {
            double *target = restricted[3 * BEY_CHILD[child][row / 3][end] + row % 3];
            for (int column = 0; column < ELEMENT_DOFS; column++)
                target[column] += 0.5 * matrix->entry[row][column];
        }
    for (int column = 0; column < ELEMENT_DOFS; column++)
        for (int end = 0; end < 2; end++) {
            const int target = 3 * BEY_CHILD[child][column / 3][end] + column % 3;
            for (int row = 0; row < ELEMENT_DOFS; row++)
                parent->entry[row][target] += 0.5 * restricted[row][column];
        }
}

// Forms the matrix of element `index` on `level`, and those of its descendants on the way. `next`
// is the viscosity of its first finest element, and moves past its last.
static const ElementMatrix *coarsen_element(Galerkin *galerkin, const Map *map,
                                            const Tetrahedron *element, int level, int64_t index,
                                            const double **next)
{
    ElementMatrix *matrix = &galerkin->matrices[level][index];
    for (int c = 0; c < CHILDREN; c++) {
        const Tetrahedron child = tetrahedron_child(element, c);
        ElementMatrix finest;
        const ElementMatrix *finer = &finest;
        if (level + 1 == galerkin->level) {
            const Tetrahedron mapped = map_element(map, &child);
            element_matrix(&mapped, *(*next)++, &finest);
        } else {
            finer = coarsen_element(galerkin, map, &child, level + 1, CHILDREN * index + c, next);
        }
        add_triple_product(finer, c, matrix);
    }
    return matrix;
}

static bool is_marked(const Galerkin *galerkin, const Shards *shards, int slot)
{
    return galerkin->marked[shards_macro(shards, slot)];
}

int64_t galerkin_element_count(const Galerkin *galerkin, int level)
{
    const Shards *shards = galerkin->tiers->shards[level];
    int64_t count = 0;
    for (int slot = 0; slot < shards->count; slot++)
        count += is_marked(galerkin, shards, slot);
    return count * descendant_count(level - shards->depth);
}

static void coarsen_shards(Galerkin *galerkin, const ElementValues *finest)
{
    const Shards *shards = tiers_finest(galerkin->tiers);
    SCOPED double *viscosities = NEW(double, descendant_count(finest->level));
    for (int slot = 0, done = 0; slot < shards->count; slot++) {
        if (!is_marked(galerkin, shards, slot))
            continue;
        element_values_expand(finest, slot, viscosities);
        const double *next = viscosities;
        const Tetrahedron shape = shards_shape(shards, slot);
        const Map map = map_of(shards->mesh, shards_macro(shards, slot));
        coarsen_element(galerkin, &map, &shape, shards->depth, done++, &next);
    }
}

// For a level whose elements are shards, as are their children. Those arrive in order.
static void coarsen_across_ranks(Galerkin *galerkin, int level)
{
    const Shards *children = galerkin->tiers->shards[level + 1];
    SCOPED LIST(int) holders = {0};
    for (int slot = 0; slot < children->count; slot++)
        if (is_marked(galerkin, children, slot))
            LIST_PUSH(holders, shards_holder(galerkin->tiers->shards[level],
                                             children->numbers[slot] / CHILDREN));
    size_t count = 0;
    SCOPED ElementMatrix *finer = parallel_route(galerkin->matrices[level + 1], holders.items,
                                                 holders.count, sizeof(ElementMatrix), &count);
    for (size_t e = 0; e < count; e++)
        add_triple_product(&finer[e], (int)(e % CHILDREN),
                           &galerkin->matrices[level][e / CHILDREN]);
}

static void form_matrices(Galerkin *galerkin, const ElementValues *finest)
{
    Shards *const *shards = galerkin->tiers->shards;
    for (int l = 0; l < galerkin->level; l++)
        if (shards[l])
            galerkin->matrices[l] = NEW(ElementMatrix, galerkin_element_count(galerkin, l));
    coarsen_shards(galerkin, finest);
    for (int l = shards[galerkin->level]->depth - 1; l >= 0 && shards[l]; l--)
        coarsen_across_ranks(galerkin, l);
}

static void form_means(Galerkin *galerkin, const ElementValues *finest)
{
    Shards *const *shards = galerkin->tiers->shards;
    const int top = galerkin->level - 1;
    SCOPED bool *wanted = NEW(bool, finest->slot_count);
    for (int slot = 0; slot < finest->slot_count; slot++)
        wanted[slot] = is_marked(galerkin, shards[top + 1], slot);
    OWNED(element_values) ElementValues *means = element_values_coarsen(finest, BLEND_MEAN, wanted);
    galerkin->means[top] = shards[top] == shards[top + 1]
                               ? TAKE(means)
                               : regroup_values(means, shards[top + 1], shards[top]);
    for (int l = top - 1; l >= 0 && shards[l]; l--)
        galerkin->means[l] =
            regroup_coarsened(galerkin->means[l + 1], BLEND_MEAN, shards[l + 1], shards[l]);
}

Galerkin *galerkin_create(const Tiers *tiers, const bool *marked, Storage storage)
{
    const size_t macro_count = (size_t)tiers_finest(tiers)->mesh->macro_count;
    const Galerkin galerkin = {tiers, tiers->level, storage,
                               .marked = memory_copy(marked, macro_count, sizeof *marked)};
    return memory_copy(&galerkin, 1, sizeof galerkin);
}

Galerkin *galerkin_form(const Viscosity *viscosity, const bool *marked, Storage storage)
{
    Galerkin *galerkin = galerkin_create(viscosity->tiers, marked, storage);
    (storage == STORAGE_FULL ? form_matrices : form_means)(galerkin,
                                                           viscosity->values[viscosity->level]);
    return galerkin;
}

void galerkin_destroy(Galerkin *galerkin)
{
    if (!galerkin)
        return;
    for (int l = 0; l < MAX_LEVEL; l++) {
        element_values_destroy(galerkin->means[l]);
        memory_free(galerkin->matrices[l]);
    }
    memory_free(galerkin->marked);
    memory_free(galerkin);
}
