#include "operator/coefficients.h"

// Per patch: the DCA values, the Galerkin means, or nothing where matrices are stored.
static ElementValues *blend(const Layout *layout, const ElementValues *direct,
                            const Galerkin *galerkin)
{
    ElementValues *blended = element_values_create(direct->level, direct->slot_count, 0);
    for (int p = 0; p < direct->slot_count; p++) {
        const bool marked = galerkin->marked[layout->domain->patches[p].macro];
        const ElementValues *source = marked ? galerkin->means[layout->level] : direct;
        if (source)
            element_values_append_slot(blended, source, p);
        element_values_close_slot(blended);
    }
    return blended;
}

static const ElementMatrix **patch_matrices(const Layout *layout, const Galerkin *galerkin)
{
    const Domain *domain = layout->domain;
    const ElementMatrix **matrices = NEW(const ElementMatrix *, domain->patch_count);
    const ElementMatrix *next = galerkin->matrices[layout->level];
    for (int p = 0; p < domain->patch_count; p++)
        if (galerkin->marked[domain->patches[p].macro]) {
            matrices[p] = next;
            next += descendant_count(layout->patch_level);
        }
    return matrices;
}

Coefficients coefficients_agca(const Layout *layout, const Viscosity *viscosity,
                               const Galerkin *galerkin, double unit_viscosity)
{
    const Domain *domain = layout->domain;
    const bool coarse = layout->level < viscosity->level;
    const ElementValues *direct = viscosity->values[layout->level];
    ElementValues *blended = coarse ? blend(layout, direct, galerkin) : NULL;
    return (Coefficients){
        .values = coarse ? blended : direct,
        .own = blended,
        .scale = 1 / unit_viscosity,
        .matrices =
            coarse && galerkin->storage == STORAGE_FULL ? patch_matrices(layout, galerkin) : NULL,
        // A stiffness matrix grows with the element's size.
        .matrix_scale = 1 / (unit_viscosity * domain->length),
        .resists_spin = coarse && mesh_is_curved(domain->mesh),
    };
}

// A midpoint that is off its edge by d strains the children around it by about |d| times the
// gradient of a basis function. The factor is fitted to the triple product; half or ten times as
// much gave the same iterations.
double coefficients_spin_share(const Layout *layout, int patch, const LatticeElement *element)
{
    const Patch *in = &layout->domain->patches[patch];
    if (!map_is_curved(&in->map))
        return 0;
    Tetrahedron straight;
    for (int v = 0; v < 4; v++)
        straight.vertex[v] = lattice_position(&in->shape, layout->patch_level, element->node[v]);
    const Tetrahedron mapped = map_element(&in->map, &straight);
    Vec3 gradients[4];
    tetrahedron_gradients(&mapped, gradients);
    double offsets = 0, slopes = 0;
    for (int v = 0; v < 4; v++) {
        slopes += vec3_dot(gradients[v], gradients[v]);
        for (int w = 0; w < v; w++) {
            const Vec3 middle = vec3_scale(0.5, vec3_add(straight.vertex[v], straight.vertex[w]));
            const Vec3 offset = vec3_step(map_point(&in->map, middle), -0.5,
                                          vec3_add(mapped.vertex[v], mapped.vertex[w]));
            offsets += vec3_dot(offset, offset);
        }
    }
    return 0.06 * offsets * slopes;
}

void coefficients_release(Coefficients *coefficients)
{
    element_values_destroy(coefficients->own);
    memory_free((void *)coefficients->matrices);
    *coefficients = (Coefficients){0};
}
