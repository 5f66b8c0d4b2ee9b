#include "boundary/facet.h"

#include "geometry/sides.h"
#include "partition/refine.h"

bool facet_any(const BoundaryCondition *condition)
{
    return true;
}

Facet facet_start(const Boundary *boundary, const Layout *layout, ConditionFilter *wanted)
{
    return (Facet){
        .boundary = boundary, .layout = layout, .wanted = wanted, .face = -1, .row = layout->n};
}

static bool next_face(Facet *facet)
{
    const Domain *domain = facet->layout->domain;
    while (++facet->face < 4 * domain->patch_count) {
        const Patch *patch = &domain->patches[facet->face / 4];
        const int side = mesh_refined_side(4 * patch->number + facet->face % 4, domain->depth);
        facet->condition = side < 0 ? NULL : boundary_condition(facet->boundary, side);
        if (facet->condition && facet->wanted(facet->condition)) {
            facet->macro = patch->macro;
            facet->side = side;
            facet->outwards = tetrahedron_face_area(&patch->shape, facet->face % 4);
            facet->row = facet->column = 0;
            return true;
        }
    }
    return false;
}

static void place_corner(Facet *facet, int v, int row, int along)
{
    const int patch = facet->face / 4;
    const LatticePoint node =
        face_node_point(facet->layout->patch_level, facet->face % 4, (FaceNode){row, along});
    facet->copy[v] = layout_copy(facet->layout, patch, node);
    facet->straight[v] = lattice_position(&facet->layout->domain->patches[patch].shape,
                                          facet->layout->patch_level, node);
    facet->corner[v] = layout_position(facet->layout, patch, node);
}

bool facet_next(Facet *facet)
{
    if (++facet->column > 2 * facet->row) {
        facet->row++;
        facet->column = 0;
    }
    if (facet->row >= facet->layout->n && !next_face(facet))
        return false;
    const int row = facet->row, along = facet->column / 2, inverted = facet->column % 2;
    place_corner(facet, 0, row, along);
    place_corner(facet, 1, row + 1 - inverted, along + inverted);
    place_corner(facet, 2, row + 1, along + 1);
    const Vec3 *corner = facet->corner;
    const Vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    facet->area = vec3_scale(vec3_dot(normal, facet->outwards) > 0 ? 0.5 : -0.5, normal);
    return true;
}
