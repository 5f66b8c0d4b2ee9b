#include "operator/stored.h"

#include <string.h>

struct StoredOperator {
    const Layout *layout;
    const ElementMatrix **matrices; // per patch; the matrices are borrowed
    double scale;
    int element_count;
    int (*nodes)[4]; // per element
    Vec3 *in, *out;  // one patch, out of its lane
};

StoredOperator *stored_create(const Layout *layout, const Coefficients *coefficients)
{
    const int count = (int)descendant_count(layout->patch_level);
    StoredOperator *stored = NEW(StoredOperator, 1);
    *stored = (StoredOperator){layout,
                               memory_copy((const void *)coefficients->matrices,
                                           (size_t)layout->domain->patch_count, sizeof(void *)),
                               coefficients->matrix_scale,
                               count,
                               lattice_element_nodes(layout->patch_level),
                               NEW(Vec3, layout->node_count),
                               NEW(Vec3, layout->node_count)};
    return stored;
}

void stored_destroy(StoredOperator *stored)
{
    if (!stored)
        return;
    memory_free((void *)stored->matrices);
    memory_free(stored->nodes);
    memory_free(stored->in);
    memory_free(stored->out);
    memory_free(stored);
}

// Adds the patch's sums to the field, and clears them for the next.
static void flush(const StoredOperator *stored, int patch, double factor, Field y)
{
    const int first = layout_copy(stored->layout, patch, (LatticePoint){0});
    for (int node = 0; node < stored->layout->node_count; node++)
        field_add3(y, first + LANES * node, vec3_scale(factor * stored->scale, stored->out[node]));
    memset(stored->out, 0, (size_t)stored->layout->node_count * sizeof(Vec3));
}

static void add_element_product(const ElementMatrix *matrix, const int nodes[4], const Vec3 *in,
                                Vec3 *out)
{
    // By symmetry a row is a column, and sums of columns vectorise.
    double force[ELEMENT_DOFS] = {0};
    for (int column = 0; column < ELEMENT_DOFS; column++)
        for (int row = 0; row < ELEMENT_DOFS; row++)
            force[row] += matrix->entry[column][row] * in[nodes[column / 3]].c[column % 3];
    for (int row = 0; row < ELEMENT_DOFS; row++)
        out[nodes[row / 3]].c[row % 3] += force[row];
}

void stored_add_product(const StoredOperator *stored, double factor, Field x, Field y)
{
    for (int patch = 0; patch < stored->layout->domain->patch_count; patch++) {
        if (!stored->matrices[patch])
            continue;
        const int first = layout_copy(stored->layout, patch, (LatticePoint){0});
        for (int node = 0; node < stored->layout->node_count; node++)
            stored->in[node] = field_get3(x, first + LANES * node);
        for (int e = 0; e < stored->element_count; e++)
            add_element_product(&stored->matrices[patch][e], stored->nodes[e], stored->in,
                                stored->out);
        flush(stored, patch, factor, y);
    }
}

void stored_add_diagonal(const StoredOperator *stored, Field diagonal)
{
    for (int patch = 0; patch < stored->layout->domain->patch_count; patch++) {
        if (!stored->matrices[patch])
            continue;
        for (int e = 0; e < stored->element_count; e++)
            for (int d = 0; d < ELEMENT_DOFS; d++)
                stored->out[stored->nodes[e][d / 3]].c[d % 3] +=
                    stored->matrices[patch][e].entry[d][d];
        flush(stored, patch, 1, diagonal);
    }
}
