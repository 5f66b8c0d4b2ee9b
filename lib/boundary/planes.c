#include "boundary/planes.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/quality.h"
#include "mesh/precision.h"

#include <stdlib.h>

// Facets of one boundary that bend by less than this approximate a curved surface. The faces of an
// icosahedron, the coarsest sphere, bend by 42 degrees.
static const double LEAST_CORNER_DEGREES = 44;
// Normals that differ by less, in radians, differ only by the rounding of double precision.
static const double EXACT = 1e-12;
// A plane is compared with at most so many others, the best known first, to find a parallel one.
enum { MOST_COMPARED = 100 };
// Projecting onto each plane in turn takes a vertex to the edge of two that meet at 20 degrees in
// this many rounds.
enum { PROJECTIONS = 200 };

typedef struct {
    int side;
    Vec3 area, normal;
    double tolerance; // of the normal, in radians
    double rim;       // the length of its edges that join it to no face of the same plane
} Face;

typedef LIST(Face) Faces;

typedef struct {
    int low, high;   // vertices
    int fingerprint; // of the tags of the face
    int face;
} FaceEdge;

typedef LIST(FaceEdge) FaceEdges;

typedef struct {
    Vec3 area, normal;
    double rim, tolerance;
    bool bent; // its faces are even from one to the next, but not as a whole
    int piece; // of the mesh
} Plane;

static double sine_between(Vec3 a, Vec3 b)
{
    return vec3_norm(vec3_cross(a, b));
}

static Faces flat_slip_faces(const Boundary *boundary)
{
    Faces faces = {0};
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (!condition || condition->kind != BOUNDARY_FREE_SLIP || boundary_turns(boundary, side))
            continue;
        const Vec3 area = boundary_area(boundary, side);
        LIST_PUSH(faces, (Face){side, area, vec3_unit(area),
                                .tolerance = mesh_side_tilt_tolerance(boundary->mesh, side)});
    }
    return faces;
}

// Sorted, so that the faces of one edge follow each other.
static FaceEdges edges_of(const Mesh *mesh, Faces faces)
{
    SCOPED unsigned *fingerprints = NEW(unsigned, 4 * mesh->macro_count);
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        const TaggedFace *face = &mesh->tagged_faces.items[f];
        const unsigned hash = ((unsigned)face->tag + 1) * 0x9e3779b1U;
        fingerprints[4 * face->macro + face->face] += hash ^ hash >> 13;
    }
    FaceEdges edges = {0};
    for (int f = 0; f < (int)faces.count; f++)
        for (int e = 0; e < 3; e++) {
            const int side = faces.items[f].side;
            const int a = mesh->macros[side / 4][face_corner(side, e)];
            const int b = mesh->macros[side / 4][face_corner(side, e + 1)];
            LIST_PUSH(edges, (FaceEdge){MIN(a, b), MAX(a, b), (int)(fingerprints[side] >> 1), f});
        }
    sort_records(edges.items, edges.count, sizeof(FaceEdge), 3);
    return edges;
}

static Status check_corner(const Boundary *boundary, const Face *a, const Face *b, Vec3 at)
{
    const double degrees = acos(fmin(1, vec3_dot(a->normal, b->normal))) * 180 / M_PI;
    REQUIRE(degrees >= LEAST_CORNER_DEGREES,
            "%s needs flat boundaries, but one bends by %.2g degrees at (%g, %g, %g). On a "
            "faceted curved surface the flow would lock, because it must follow both facets at "
            "every edge. Make or import the mesh with --curved, use no-slip, open or a velocity "
            "there, or give each plane its own name",
            boundary_condition(boundary, a->side)->given[0] ? "normal-velocity" : "free-slip",
            degrees, at.c[0], at.c[1], at.c[2]);
    return STATUS_OK;
}

// Joins, in the forest `parent`, the faces that continue each other across an edge.
static Status join_faces(const Boundary *boundary, Faces faces, int *parent)
{
    const Vec3 *vertices = boundary->mesh->vertices;
    SCOPED FaceEdges edges = edges_of(boundary->mesh, faces);
    for (size_t e = 0; e < edges.count; e++) {
        const FaceEdge *edge = &edges.items[e];
        const double length = vec3_norm(vec3_sub(vertices[edge->low], vertices[edge->high]));
        Face *face = &faces.items[edge->face];
        face->rim += length;
        if (e == 0 || edge[-1].low != edge->low || edge[-1].high != edge->high)
            continue;
        Face *other = &faces.items[edge[-1].face];
        if (vec3_norm(vec3_sub(face->normal, other->normal)) < face->tolerance + other->tolerance) {
            union_find_join(parent, edge->face, edge[-1].face);
            face->rim -= length;
            other->rim -= length;
        } else if (edge[-1].fingerprint == edge->fingerprint) {
            TRY(check_corner(boundary, other, face, vertices[edge->low]));
        }
    }
    return STATUS_OK;
}

// Returns an array with a place for each face, and sets the place of each face's plane. A face of a
// bent wall is a plane by itself. The caller frees the array.
static Plane *gather_planes(const Mesh *mesh, Faces faces, int *parent, int *plane_of_face)
{
    const int count = (int)faces.count;
    Plane *planes = NEW(Plane, count);
    for (int f = 0; f < count; f++) {
        Plane *plane = &planes[plane_of_face[f] = union_find_root(parent, f)];
        plane->area = vec3_add(plane->area, faces.items[f].area);
        plane->rim += faces.items[f].rim;
    }
    for (int f = 0; f < count; f++) {
        Plane *plane = &planes[plane_of_face[f]];
        plane->normal = vec3_unit(plane->area);
        plane->tolerance = mesh_tilt_tolerance(mesh, plane->area, plane->rim);
        plane->bent |= !(vec3_norm(vec3_sub(plane->normal, faces.items[f].normal)) <
                         plane->tolerance + faces.items[f].tolerance);
    }
    SCOPED int *piece_of_macro = NEW(int, mesh->macro_count);
    mesh_count_pieces(mesh, piece_of_macro);
    for (int f = 0; f < count; f++) {
        const Face *face = &faces.items[f];
        if (planes[plane_of_face[f]].bent)
            planes[plane_of_face[f] = f] =
                (Plane){.normal = face->normal, .tolerance = face->tolerance, .bent = true};
        planes[plane_of_face[f]].piece = piece_of_macro[face->side / 4];
    }
    return planes;
}

// By piece, and within that from the best known normal on.
static int compare_planes(const void *first, const void *second)
{
    const Plane *a = *(Plane *const *)first, *b = *(Plane *const *)second;
    if (a->piece != b->piece)
        return a->piece - b->piece;
    if (a->tolerance != b->tolerance)
        return a->tolerance < b->tolerance ? -1 : 1;
    return (a > b) - (a < b);
}

static void make_parallel(Plane *const *planes, int count)
{
    for (int p = 1; p < count; p++)
        for (int better = 0; better < MIN(p, MOST_COMPARED) && !planes[p]->bent; better++) {
            const Vec3 normal = planes[better]->normal;
            if (sine_between(normal, planes[p]->normal) <
                planes[better]->tolerance + planes[p]->tolerance) {
                planes[p]->normal =
                    vec3_scale(copysign(1, vec3_dot(normal, planes[p]->normal)), normal);
                break;
            }
        }
}

// For the walls of a prism. Its axis is where the best known plane meets the one that differs from
// it most surely, and the errors of those two then add at most twice a third plane's own.
static void make_prismatic(Plane *const *planes, int count)
{
    const Vec3 first = planes[0]->normal;
    const Plane *second = planes[0];
    for (int p = 1; p < count; p++)
        if (sine_between(first, planes[p]->normal) / planes[p]->tolerance >
            sine_between(first, second->normal) / second->tolerance)
            second = planes[p];
    if (sine_between(first, second->normal) < second->tolerance)
        return;
    const Vec3 axis = vec3_unit(vec3_cross(first, second->normal));
    for (int p = 0; p < count; p++)
        if (fabs(vec3_dot(axis, planes[p]->normal)) > 3 * planes[p]->tolerance)
            return;
    for (int p = 0; p < count; p++)
        planes[p]->normal =
            vec3_unit(vec3_step(planes[p]->normal, -vec3_dot(axis, planes[p]->normal), axis));
}

static void align_planes(Plane *planes, const int *plane_of_face, int face_count)
{
    SCOPED LIST(Plane *) order = {0};
    for (int f = 0; f < face_count; f++)
        if (plane_of_face[f] == f)
            LIST_PUSH(order, &planes[f]);
    if (order.count > 1)
        qsort((void *)order.items, order.count, sizeof(Plane *), compare_planes);
    for (size_t first = 0, end = 0; first < order.count; first = end) {
        while (end < order.count && order.items[end]->piece == order.items[first]->piece)
            end++;
        make_parallel(order.items + first, (int)(end - first));
        make_prismatic(order.items + first, (int)(end - first));
    }
}

Status planes_fit(Boundary *boundary)
{
    SCOPED Faces faces = flat_slip_faces(boundary);
    const int count = (int)faces.count;
    if (count == 0)
        return STATUS_OK;
    SCOPED int *parent = union_find_create(count), *plane_of_face = NEW(int, count);
    TRY(join_faces(boundary, faces, parent));
    SCOPED Plane *planes = gather_planes(boundary->mesh, faces, parent, plane_of_face);
    align_planes(planes, plane_of_face, count);

    bool exact = true;
    for (int f = 0; f < count; f++)
        exact &= sine_between(faces.items[f].normal, planes[plane_of_face[f]].normal) < EXACT;
    if (exact)
        return STATUS_OK;
    boundary->plane_of_side = NEW(int, 4 * boundary->mesh->macro_count);
    boundary->plane_normals = NEW(Vec3, count);
    for (int f = 0; f < count; f++) {
        boundary->plane_of_side[faces.items[f].side] = plane_of_face[f];
        boundary->plane_normals[f] = planes[f].normal;
    }
    return STATUS_OK;
}

void planes_flatten(const Boundary *boundary, Mesh *mesh)
{
    if (!boundary->plane_of_side)
        return;
    SCOPED Faces faces = flat_slip_faces(boundary);
    SCOPED struct {
        double sum, area;
    } *heights = memory_allocate(faces.count, sizeof *heights);
    for (const Face *face = faces.items; face < faces.items + faces.count; face++) {
        const int plane = boundary->plane_of_side[face->side];
        const double area = vec3_norm(face->area);
        heights[plane].sum +=
            area * vec3_dot(boundary->plane_normals[plane], boundary_centre(boundary, face->side));
        heights[plane].area += area;
    }
    for (int round = 0; round < PROJECTIONS; round++)
        for (const Face *face = faces.items; face < faces.items + faces.count; face++) {
            const int plane = boundary->plane_of_side[face->side];
            const Vec3 normal = boundary->plane_normals[plane];
            const double height = heights[plane].sum / heights[plane].area;
            for (int c = 0; c < 3; c++) {
                Vec3 *vertex =
                    &mesh->vertices[mesh->macros[face->side / 4][face_corner(face->side, c)]];
                *vertex = vec3_step(*vertex, height - vec3_dot(normal, *vertex), normal);
            }
        }
}
