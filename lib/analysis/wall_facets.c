#include "analysis/wall_facets.h"

#include "geometry/sides.h"

static double viscosity_of(const ElementFlow *flow, int patch, const LatticeElement *element)
{
    const Layout *layout = flow->velocity.layout;
    const Patch *in = &layout->domain->patches[patch];
    const LatticeElement in_macro = domain_patch_in_macro(layout->domain, in->number);
    const double n = 1 << layout->level;
    Location centre = {.macro = in->macro};
    for (int v = 0; v < 4; v++) {
        const LatticePoint p = lattice_embed(&in_macro, layout->patch_level, element->node[v]);
        const double weight[4] = {n - p.i, p.i - p.j, p.j - p.k, p.k};
        for (int w = 0; w < 4; w++)
            centre.barycentric[w] += weight[w] / (4 * n);
    }
    return prober_viscosity(flow->viscosity, centre);
}

static Tensor viscous_stress(const ElementFlow *flow, int patch, const LatticeElement *element,
                             const Tetrahedron *shape)
{
    const double viscosity = viscosity_of(flow, patch, element);
    Vec3 gradient[4];
    tetrahedron_gradients(shape, gradient);
    Tensor stress = {0};
    for (int v = 0; v < 4; v++) {
        const int copy = layout_copy(flow->velocity.layout, patch, element->node[v]);
        const Vec3 u = vec3_scale(viscosity, field_get3(flow->velocity, copy)), g = gradient[v];
        for (int c = 0; c < 3; c++) {
            const int a = (c + 1) % 3, b = (c + 2) % 3;
            stress.diagonal.c[c] += 2 * u.c[c] * g.c[c];
            stress.shear.c[c] += u.c[a] * g.c[b] + u.c[b] * g.c[a];
        }
    }
    return stress;
}

// The element's face `facet` lies on the boundary.
static void add_facet(const ElementFlow *flow, int patch, const LatticeElement *element, int facet,
                      FacetIntegrals *sum)
{
    Tetrahedron shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = layout_position(flow->velocity.layout, patch, element->node[v]);
    const Vec3 share = vec3_scale(1.0 / 3, tetrahedron_face_area(&shape, facet));
    const double area = vec3_norm(share);
    const Tensor stress = viscous_stress(flow, patch, element, &shape);
    const Vec3 force = tensor_apply(&stress, share);
    sum->area += area;
    sum->normal = vec3_add(sum->normal, share);
    sum->viscous.diagonal = vec3_step(sum->viscous.diagonal, area, stress.diagonal);
    sum->viscous.shear = vec3_step(sum->viscous.shear, area, stress.shear);
    sum->shear_force = vec3_add(sum->shear_force,
                                vec3_step(force, -vec3_dot(force, share) / (area * area), share));
}

FacetIntegrals wall_facets_integrate(const ElementFlow *flow, int patch, int face,
                                     LatticePoint node)
{
    const Layout *layout = flow->velocity.layout;
    StarElement star[STAR_SIZE];
    const int count = lattice_star(lattice_entity(layout->n, node.i, node.j, node.k), star);
    FacetIntegrals sum = {0};
    for (StarElement *around = star; around < star + count; around++) {
        int on_face = 0, facet = 0;
        for (int v = 0; v < 4; v++) {
            LatticePoint *p = &around->element.node[v];
            *p = lattice_point(p->i + node.i, p->j + node.j, p->k + node.k);
            if (face_node_find(layout->patch_level, face, *p) >= 0)
                on_face++;
            else
                facet = v;
        }
        if (on_face == 3)
            add_facet(flow, patch, &around->element, facet, &sum);
    }
    return sum;
}
