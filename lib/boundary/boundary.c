#include "boundary/boundary.h"

#include "base/sort.h"
#include "boundary/symmetry.h"
#include "mesh/map.h"
#include "mesh/quality.h"

// Facets of one boundary that bend by less than this approximate a curved surface. The faces of an
// icosahedron, the coarsest sphere, bend by 42 degrees.
static const double LEAST_CORNER_DEGREES = 44;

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
    const Map map = map_of(boundary->mesh, side / 4);
    const Vec3 normal = map_slip_normal(&map, side % 4, position);
    if (!boundary->symmetries || !boundary_turns(boundary, side))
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

bool boundary_same_plane(Vec3 a, Vec3 b)
{
    return vec3_norm(vec3_cross(vec3_unit(a), vec3_unit(b))) < 1e-4;
}

bool boundary_moves(const BoundaryCondition *condition)
{
    return condition->kind != BOUNDARY_OPEN && condition->given[0];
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

typedef struct {
    int low, high;   // vertices
    int fingerprint; // of the tags of the face
    int side;
} FaceEdge;

static Status check_bend(const Boundary *boundary, const FaceEdge *a, const FaceEdge *b)
{
    if (boundary_turns(boundary, a->side) || boundary_turns(boundary, b->side))
        return STATUS_OK;
    const Vec3 vertex = boundary->mesh->vertices[a->low];
    const Vec3 m = boundary_normal(boundary, a->side, vertex),
               n = boundary_normal(boundary, b->side, vertex);
    const double degrees = acos(fmin(1, vec3_dot(m, n))) * 180 / M_PI;
    const double *at = vertex.c;
    REQUIRE(boundary_same_plane(m, n) || degrees >= LEAST_CORNER_DEGREES,
            "%s needs flat boundaries, but one bends by %.2g degrees at (%g, %g, %g). On a "
            "faceted curved surface the flow would lock, because it must follow both facets at "
            "every edge. Make or import the mesh with --curved, use no-slip, open or a velocity "
            "there, or give each plane its own name",
            boundary_condition(boundary, a->side)->given[0] ? "normal-velocity" : "free-slip",
            degrees, at[0], at[1], at[2]);
    return STATUS_OK;
}

static Status check_flatness(const Boundary *boundary)
{
    const Mesh *mesh = boundary->mesh;
    SCOPED unsigned *fingerprints = NEW(unsigned, 4 * mesh->macro_count);
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        const TaggedFace *face = &mesh->tagged_faces.items[f];
        const unsigned hash = ((unsigned)face->tag + 1) * 0x9e3779b1U;
        fingerprints[4 * face->macro + face->face] += hash ^ hash >> 13;
    }
    SCOPED LIST(FaceEdge) edges = {0};
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        for (int e = 0; e < 3 && condition && condition->kind == BOUNDARY_FREE_SLIP; e++) {
            const int a = mesh->macros[side / 4][face_corner(side, e)];
            const int b = mesh->macros[side / 4][face_corner(side, e + 1)];
            LIST_PUSH(edges,
                      (FaceEdge){MIN(a, b), MAX(a, b), (int)(fingerprints[side] >> 1), side});
        }
    }
    sort_records(edges.items, edges.count, sizeof(FaceEdge), 3);
    for (size_t e = 1; e < edges.count; e++) {
        const FaceEdge *a = &edges.items[e - 1], *b = &edges.items[e];
        if (a->low == b->low && a->high == b->high && a->fingerprint == b->fingerprint)
            TRY(check_bend(boundary, a, b));
    }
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
    TRY(check_flatness(result));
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
    memory_free(boundary->symmetries);
    memory_free(boundary->piece_of_macro);
    memory_free(boundary);
}
