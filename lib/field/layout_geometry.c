// The shapes and sizes of a layout's elements.
#include "field/layout.h"

const void *layout_batch_positions(const Layout *layout, int batch, Precision precision)
{
    const size_t length = 3 * (size_t)layout->node_count;
    return layout_batch_is_curved(layout, batch)
               ? array_slice(layout->positions[precision], (size_t)batch * length, length).data
               : NULL;
}

Tetrahedron layout_element(const Layout *layout, int patch, const LatticePoint nodes[4])
{
    const double *positions = layout->positions[PRECISION_DOUBLE].data;
    Tetrahedron element;
    for (int v = 0; v < 4; v++)
        if (layout_patch_is_curved(layout, patch)) {
            const double *at = positions + layout_offset(layout_copy(layout, patch, nodes[v]), 3);
            element.vertex[v] = (Vec3){{at[0], at[LANES], at[2 * LANES]}};
        } else {
            element.vertex[v] =
                vec3_scale(1 / layout->domain->length, layout_position(layout, patch, nodes[v]));
        }
    return element;
}

double layout_element_volume(const Layout *layout, int patch)
{
    const Tetrahedron shape = domain_scaled_shape(layout->domain, patch);
    return tetrahedron_volume(&shape) / (double)descendant_count(layout->patch_level);
}

void layout_batch_volumes(const Layout *layout, int batch, double volumes[LANES])
{
    for (int lane = 0; lane < LANES; lane++) {
        const int patch = layout->domain->at_place[LANES * batch + lane];
        volumes[lane] = patch < 0 ? 0 : layout_element_volume(layout, patch);
    }
}

VECTORISED void layout_curved_volumes(const Layout *layout, int batch, const int nodes[4],
                                      double volumes[LANES])
{
    const double(*positions)[3][LANES] = layout_batch_positions(layout, batch, PRECISION_DOUBLE);
#pragma omp simd
    for (int lane = 0; lane < LANES; lane++) {
#define EDGE(v, c) (positions[nodes[v]][c][lane] - positions[nodes[0]][c][lane])
        volumes[lane] = fabs(EDGE(1, 0) * (EDGE(2, 1) * EDGE(3, 2) - EDGE(2, 2) * EDGE(3, 1)) +
                             EDGE(1, 1) * (EDGE(2, 2) * EDGE(3, 0) - EDGE(2, 0) * EDGE(3, 2)) +
                             EDGE(1, 2) * (EDGE(2, 0) * EDGE(3, 1) - EDGE(2, 1) * EDGE(3, 0))) *
                        (1.0 / 6);
    }
}
