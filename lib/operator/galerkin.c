#include "operator/galerkin.h"

#include "mesh/map.h"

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

static void form_matrices(Galerkin *galerkin, const Mesh *mesh, MacroSet set,
                          const ElementValues *finest)
{
    int64_t marked_count = 0;
    for (int slot = 0; slot < set.count; slot++)
        marked_count += galerkin->marked[slot];
    for (int l = 0; l < galerkin->level; l++)
        galerkin->matrices[l] = NEW(ElementMatrix, marked_count * descendant_count(l));

    SCOPED double *viscosities = NEW(double, descendant_count(galerkin->level));
    for (int slot = 0, done = 0; slot < set.count; slot++) {
        if (!galerkin->marked[slot])
            continue;
        element_values_expand(finest, slot, viscosities);
        const double *next = viscosities;
        const Tetrahedron macro = mesh_macro(mesh, set.macros[slot]);
        const Map map = map_of(mesh, set.macros[slot]);
        coarsen_element(galerkin, &map, &macro, 0, done++, &next);
    }
}

Galerkin *galerkin_create(const Mesh *mesh, MacroSet set, const Viscosity *viscosity,
                          const bool *marked, Storage storage)
{
    Galerkin *galerkin = NEW(Galerkin, 1);
    galerkin->level = viscosity->level;
    galerkin->storage = storage;
    galerkin->marked = memory_copy(marked, (size_t)set.count, sizeof *marked);
    const ElementValues *finer = viscosity->values[viscosity->level];
    if (storage == STORAGE_FULL)
        form_matrices(galerkin, mesh, set, finer);
    else
        for (int l = galerkin->level - 1; l >= 0; l--)
            finer = galerkin->means[l] = element_values_coarsen(finer, marked);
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
