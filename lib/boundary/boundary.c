#include "boundary/boundary.h"

#include "boundary/planes.h"
#include "boundary/symmetry.h"
#include "geometry/map.h"
#include "geometry/quality.h"

const BoundaryCondition *boundary_condition(const Boundary *boundary, int side)
{
    const int condition = boundary->of_side[side];
    return condition == NO_CONDITION ? NULL : &boundary->conditions[condition];
}

bool boundary_is_open(const Boundary *boundary)
{
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++)
        if (boundary_condition(boundary, side) &&
            boundary_condition(boundary, side)->kind == BOUNDARY_OPEN)
            return true;
    return false;
}

bool boundary_is_lithostatic(const Boundary *boundary)
{
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++)
        if (boundary_condition(boundary, side) && boundary_condition(boundary, side)->lithostatic)
            return true;
    return false;
}

Vec3 boundary_centre(const Boundary *boundary, int side)
{
    const Tetrahedron macro = mesh_macro(boundary->mesh, side / 4);
    Vec3 centre = {{0}};
    for (int c = 0; c < 3; c++)
        centre = vec3_step(centre, 1.0 / 3, macro.vertex[face_corner(side, c)]);
    const Map map = map_of(boundary->mesh, side / 4);
    return map_point(&map, centre);
}

Vec3 boundary_area(const Boundary *boundary, int side)
{
    const Tetrahedron macro = mesh_macro(boundary->mesh, side / 4);
    return tetrahedron_face_area(&macro, side % 4);
}

Vec3 boundary_normal(const Boundary *boundary, int side, Vec3 position)
{
    const bool turns = boundary_turns(boundary, side);
    if (boundary->plane_of_side && !turns &&
        boundary_condition(boundary, side)->kind == BOUNDARY_FREE_SLIP)
        return boundary->plane_normals[boundary->plane_of_side[side]];
    const Map map = map_of(boundary->mesh, side / 4);
    const Vec3 normal = map_slip_normal(&map, side % 4, position);
    if (!boundary->symmetries || !turns)
        return normal;
    return symmetry_align(&boundary->symmetries[boundary->piece_of_macro[side / 4]], position,
                          normal);
}

bool boundary_turns(const Boundary *boundary, int side)
{
    const BoundaryCondition *condition = boundary_condition(boundary, side);
    if (!condition || condition->kind != BOUNDARY_FREE_SLIP)
        return false;
    const Map map = map_of(boundary->mesh, side / 4);
    return map_wall_is_curved(&map, side % 4);
}

bool boundary_holds(const BoundaryCondition *condition)
{
    return condition->kind != BOUNDARY_OPEN;
}

bool boundary_moves(const BoundaryCondition *condition)
{
    return boundary_holds(condition) && condition->given[0];
}

bool boundary_velocity_given(const Boundary *boundary)
{
    for (int c = 0; c < boundary->condition_count; c++)
        if (boundary_moves(&boundary->conditions[c]))
            return true;
    return false;
}

Vec3 boundary_given(const BoundaryCondition *condition, Vec3 point, Vec3 normal)
{
    Vec3 value = {{0}};
    for (int c = 0; c < 3 && condition->given[c]; c++)
        value.c[c] = function_at(condition->given[c], point, 0);
    return condition->kind == BOUNDARY_FREE_SLIP ? vec3_scale(value.c[0], normal) : value;
}

Status boundary_velocity(const BoundaryCondition *condition, Vec3 point, Vec3 normal,
                         Vec3 *velocity)
{
    *velocity = boundary_given(condition, point, normal);
    REQUIRE(isfinite(vec3_norm(*velocity)), "the boundary velocity is not finite at (%g, %g, %g)",
            point.c[0], point.c[1], point.c[2]);
    return STATUS_OK;
}

static void find_symmetries(Boundary *boundary)
{
    boundary->piece_of_macro = NEW(int, boundary->mesh->macro_count);
    const int count = mesh_count_pieces(boundary->mesh, boundary->piece_of_macro);
    Symmetry *symmetries = NEW(Symmetry, count);
    for (int piece = 0; piece < count; piece++)
        symmetries[piece] = symmetry_find(boundary, boundary->piece_of_macro, piece);
    boundary->symmetries = symmetries;
}

Status boundary_create(const Mesh *mesh, const BoundaryCondition *conditions, int count,
                       Boundary **boundary)
{
    OWNED(boundary) Boundary *result = NEW(Boundary, 1);
    *result = (Boundary){mesh, count + 1, NEW(BoundaryCondition, count + 1),
                         .of_side = NEW(int, 4 * mesh->macro_count)};
    result->conditions[0] = (BoundaryCondition){.tag = ALL_BOUNDARIES, .kind = BOUNDARY_VELOCITY};
    int everywhere = 0;
    for (int c = 1; c <= count; c++) {
        result->conditions[c] = conditions[c - 1];
        everywhere = conditions[c - 1].tag == ALL_BOUNDARIES ? c : everywhere;
    }
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        result->of_side[side] =
            mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR ? everywhere : NO_CONDITION;
    for (int c = everywhere + 1; c <= count; c++)
        for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
            const TaggedFace *face = &mesh->tagged_faces.items[f];
            int *condition = &result->of_side[4 * face->macro + face->face];
            if (face->tag == result->conditions[c].tag && *condition != NO_CONDITION)
                *condition = c;
        }
    TRY(planes_fit(result));
    if (mesh_has_curved_walls(mesh))
        find_symmetries(result);
    *boundary = TAKE(result);
    return STATUS_OK;
}

void boundary_destroy(Boundary *boundary)
{
    if (!boundary)
        return;
    memory_free(boundary->conditions);
    memory_free(boundary->of_side);
    memory_free(boundary->plane_of_side);
    memory_free(boundary->plane_normals);
    memory_free(boundary->symmetries);
    memory_free(boundary->piece_of_macro);
    memory_free(boundary);
}
