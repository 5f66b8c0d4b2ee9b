#include "coefficient/marking.h"

#include "base/parallel.h"
#include "coefficient/regroup.h"

// Walks both lists of leaves in step.
static double largest_ratio(const ElementValues *a, const ElementValues *b, int slot)
{
    double largest = 1;
    int64_t i = a->start[slot], j = b->start[slot], end_a = 0, end_b = 0;
    double value_a = 1, value_b = 1;
    while (i < a->start[slot + 1] || j < b->start[slot + 1]) {
        const int64_t position = MIN(end_a, end_b);
        if (end_a == position) {
            value_a = a->value[i];
            end_a += descendant_count(a->height[i++]);
        }
        if (end_b == position) {
            value_b = b->value[j];
            end_b += descendant_count(b->height[j++]);
        }
        largest = MAX(largest, MAX(value_a, value_b) / MIN(value_a, value_b));
    }
    return largest;
}

double *marking_ratios(const Viscosity *viscosity)
{
    Shards *const *shards = viscosity->tiers->shards;
    const int macro_count = shards[0]->mesh->macro_count;
    const ElementValues *finer = viscosity->values[viscosity->level];
    double *ratios = NEW(double, macro_count);
    OWNED(element_values) ElementValues *galerkin = NULL;
    for (int l = viscosity->level - 1; l >= 0; l--) {
        ElementValues *coarser = regroup_coarsened(finer, BLEND_MEAN, shards[l + 1], shards[l]);
        element_values_destroy(galerkin);
        finer = galerkin = coarser;
        for (int slot = 0; slot < galerkin->slot_count; slot++) {
            double *ratio = &ratios[shards_macro(shards[l], slot)];
            *ratio = fmax(*ratio, largest_ratio(galerkin, viscosity->values[l], slot));
        }
    }
    parallel_reduce(ratios, macro_count, MPI_DOUBLE, MPI_MAX);
    return ratios;
}
