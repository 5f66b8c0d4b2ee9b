#include "operator/coefficients.h"

// Per macro: the DCA values, the Galerkin means, or nothing where matrices are stored.
static ElementValues *blend(const ElementValues *direct, const Galerkin *galerkin)
{
    ElementValues *blended = element_values_create(direct->level, direct->slot_count, 0);
    for (int slot = 0; slot < direct->slot_count; slot++) {
        const ElementValues *source =
            galerkin->marked[slot] ? galerkin->means[direct->level] : direct;
        if (source)
            for (int64_t leaf = source->start[slot]; leaf < source->start[slot + 1]; leaf++)
                element_values_append(blended, source->value[leaf], source->height[leaf]);
        element_values_close_slot(blended);
    }
    return blended;
}

static const ElementMatrix **patch_matrices(const Layout *layout, const Galerkin *galerkin,
                                            const int64_t *parts)
{
    const Domain *domain = layout->domain;
    const int64_t per_macro = descendant_count(domain->depth);
    const ElementMatrix **matrices = NEW(const ElementMatrix *, domain->patch_count);
    int64_t marked_before = 0;
    for (int p = 0, slot = 0; p < domain->patch_count; p++) {
        if (parts[p] / per_macro != slot)
            marked_before += galerkin->marked[slot++];
        if (galerkin->marked[slot])
            matrices[p] = galerkin->matrices[layout->level] +
                          (marked_before * per_macro + parts[p] % per_macro) *
                              descendant_count(layout->patch_level);
    }
    return matrices;
}

Coefficients coefficients_agca(const Layout *layout, const Viscosity *viscosity,
                               const Galerkin *galerkin, double unit_viscosity)
{
    const Domain *domain = layout->domain;
    const bool coarse = layout->level < viscosity->level;
    const ElementValues *direct = viscosity->values[layout->level];
    OWNED(element_values) ElementValues *blended = coarse ? blend(direct, galerkin) : NULL;
    SCOPED int64_t *parts = domain_parts(domain);
    return (Coefficients){
        .values = element_values_extract(coarse ? blended : direct, domain->depth,
                                         domain->patch_count, parts),
        .scale = 1 / unit_viscosity,
        .matrices = coarse && galerkin->storage == STORAGE_FULL
                        ? patch_matrices(layout, galerkin, parts)
                        : NULL,
        // A stiffness matrix grows with the element's size.
        .matrix_scale = 1 / (unit_viscosity * domain->length),
    };
}

void coefficients_release(Coefficients *coefficients)
{
    element_values_destroy(coefficients->values);
    memory_free((void *)coefficients->matrices);
    *coefficients = (Coefficients){0};
}
