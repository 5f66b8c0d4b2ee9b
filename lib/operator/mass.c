#include "operator/mass.h"

#include "base/parallel.h"

VECTORISED static void add_curved_batch(Field mass, int batch, const ElementNodes *nodes)
{
    double volume[LANES], (*out)[LANES] = field_batch(mass, batch);
    for (int64_t e = 0; e < descendant_count(mass.layout->patch_level); e++) {
        layout_curved_volumes(mass.layout, batch, nodes[e], volume);
        for (int v = 0; v < 4; v++)
            for (int lane = 0; lane < LANES; lane++)
                out[nodes[e][v]][lane] += volume[lane] / 4;
    }
}

Field mass_lumped(const Layout *layout)
{
    double quarters[ENTITY_COUNT];
    for (int entity = 1; entity < ENTITY_COUNT; entity++) {
        StarElement star[STAR_SIZE];
        quarters[entity] = lattice_star(entity, star) / 4.0;
    }
    const Field mass = field_create(layout, 1, PRECISION_DOUBLE);
    const int curved = layout->domain->curved_batch_count;
    SCOPED ElementNodes *nodes = curved > 0 ? lattice_element_nodes(layout->patch_level) : NULL;
    for (int batch = 0; batch < curved; batch++)
        add_curved_batch(mass, batch, nodes);
    for (int batch = curved; batch < layout->domain->batch_count; batch++) {
        double volume[LANES], *out = field_batch(mass, batch);
        layout_batch_volumes(layout, batch, volume);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p))
            for (int lane = 0; lane < LANES; lane++)
                *out++ = volume[lane] * quarters[lattice_entity(layout->n, p.i, p.j, p.k)];
    }
    return mass;
}

// On an element, the integral is volume / 20 times (the sum of squares + the square of the sum).
VECTORISED double mass_norm_squared(Field x)
{
    const Layout *layout = x.layout;
    const int64_t count = descendant_count(layout->patch_level);
    SCOPED ElementNodes *nodes = lattice_element_nodes(layout->patch_level);
    double integral = 0;
    for (int batch = 0; batch < layout->domain->batch_count; batch++) {
        double volume[LANES], sum[LANES] = {0};
        const double(*values)[LANES] = field_batch(x, batch);
        layout_batch_volumes(layout, batch, volume);
        for (int64_t e = 0; e < count; e++) {
            if (layout_batch_is_curved(layout, batch))
                layout_curved_volumes(layout, batch, nodes[e], volume);
            for (int c = 0; c < x.components; c++) {
                const double *at[4];
                for (int v = 0; v < 4; v++)
                    at[v] = values[x.components * nodes[e][v] + c];
                for (int lane = 0; lane < LANES; lane++) {
                    const double u0 = at[0][lane], u1 = at[1][lane], u2 = at[2][lane],
                                 u3 = at[3][lane];
                    const double total = u0 + u1 + u2 + u3;
                    sum[lane] +=
                        volume[lane] * (u0 * u0 + u1 * u1 + u2 * u2 + u3 * u3 + total * total);
                }
            }
        }
        for (int lane = 0; lane < LANES; lane++)
            integral += sum[lane] / 20;
    }
    return parallel_sum(integral);
}
