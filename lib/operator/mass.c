#include "operator/mass.h"

#include "base/parallel.h"

Field mass_lumped(const Layout *layout)
{
    double quarters[ENTITY_COUNT];
    for (int entity = 1; entity < ENTITY_COUNT; entity++) {
        StarElement star[STAR_SIZE];
        quarters[entity] = lattice_star(entity, star) / 4.0;
    }
    const Field mass = field_create(layout, 1, PRECISION_DOUBLE);
    for (int batch = 0; batch < layout->domain->batch_count; batch++) {
        double volume[LANES], *out = field_batch(mass, batch);
        layout_batch_volumes(layout, batch, volume);
        for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p))
            for (int lane = 0; lane < LANES; lane++)
                *out++ = volume[lane] * quarters[lattice_entity(layout->n, p.i, p.j, p.k)];
    }
    return mass;
}

// On an element, the integral is volume / 20 times (the sum of squares + the square of the sum).
double mass_norm_squared(Field x)
{
    const Layout *layout = x.layout;
    const int64_t count = descendant_count(layout->patch_level);
    SCOPED ElementNodes *offsets = lattice_element_nodes(layout->patch_level);
    for (int64_t e = 0; e < count; e++)
        for (int v = 0; v < 4; v++)
            offsets[e][v] *= x.components * LANES;

    double integral = 0;
    for (int batch = 0; batch < layout->domain->batch_count; batch++) {
        double volume[LANES], sum[LANES] = {0};
        const double *values = field_batch(x, batch);
        for (int64_t e = 0; e < count; e++)
            for (int c = 0; c < x.components; c++) {
                const double *data = values + (ptrdiff_t)c * LANES;
                for (int lane = 0; lane < LANES; lane++) {
                    const double u0 = data[offsets[e][0] + lane], u1 = data[offsets[e][1] + lane];
                    const double u2 = data[offsets[e][2] + lane], u3 = data[offsets[e][3] + lane];
                    const double total = u0 + u1 + u2 + u3;
                    sum[lane] += u0 * u0 + u1 * u1 + u2 * u2 + u3 * u3 + total * total;
                }
            }
        layout_batch_volumes(layout, batch, volume);
        for (int lane = 0; lane < LANES; lane++)
            integral += volume[lane] / 20 * sum[lane];
    }
    return parallel_sum(integral);
}
