#include "geometry/surface.h"

#include "geometry/map.h"
#include "geometry/relief.h"
#include "mesh/precision.h"

// A steeper face, of more than 75 degrees, is a side wall and has nothing below it.
static const double LEAST_UPWARDNESS = 0.25;
// The corner of a tilted box has a mean slope of about 0.5 against the spheres around the opposite
// corner, and a shell that is flattened by a fifth has 0.15.
static const double STEEPEST_PLANET = 0.3;
// A bowl's top is within 25 degrees of level. A hole at its centre has at most this share of the
// top's area, where the Earth's inner core would have 0.07.
static const double LEAST_LEVELNESS = 0.9, LARGEST_HOLE = 0.02;

// A curved face is cut into this many triangles along each edge. The first puts their vertices on
// the nodes of a second-order mesh, and the second leaves 1/64 of the face's sag.
enum { AT_NODES = 2, FOR_RELIEF = 8 };

const char *const UP_NAMES[2] = {"z", "radial"};

struct Depth {
    Surface surface;
    Relief *relief; // NULL without topography
};

// A face of the boundary, as it stands to one notion of up.
typedef struct {
    Triangle triangle;
    double area;
    double upwardness; // the cosine between its normal and up
    double slope;      // the spread of its vertices' elevations, over its longest edge
} Face;

typedef LIST(Face) Faces;

static double elevation(bool spherical, Vec3 point)
{
    return spherical ? vec3_norm(point) : point.c[2];
}

static Face describe(Triangle triangle, Vec3 outwards, bool spherical)
{
    const Vec3 *vertex = triangle.vertex, sum = vec3_add(vertex[0], vec3_add(vertex[1], vertex[2]));
    Vec3 normal = vec3_cross(vec3_sub(vertex[1], vertex[0]), vec3_sub(vertex[2], vertex[0]));
    normal = vec3_scale(copysign(0.5, vec3_dot(normal, outwards)), normal);
    Face face = {triangle, .area = vec3_norm(normal)};
    double spread = 0, edge = 0;
    for (int v = 0; v < 3; v++) {
        const Vec3 from = vertex[v], to = vertex[(v + 1) % 3];
        spread = fmax(spread, fabs(elevation(spherical, to) - elevation(spherical, from)));
        edge = fmax(edge, vec3_norm(vec3_sub(to, from)));
    }
    const Vec3 up = spherical && vec3_norm(sum) > 0 ? vec3_unit(sum) : (Vec3){{0, 0, !spherical}};
    face.upwardness = vec3_dot(normal, up) / face.area;
    face.slope = spread / edge;
    return face;
}

static Faces boundary_faces(const Mesh *mesh, bool spherical, int cuts)
{
    Faces faces = {0};
    for (int m = 0; m < mesh->macro_count; m++)
        for (int f = 0; f < 4; f++)
            if (mesh->neighbours[m][f] == NO_NEIGHBOUR) {
                const Tetrahedron macro = mesh_macro(mesh, m);
                const Map map = map_of(mesh, m);
                const int n = map_wall_is_curved(&map, f) ? cuts : 1;
                for (int t = 0; t < n * n; t++)
                    LIST_PUSH(faces, describe(map_face_triangle(&map, &macro, f, n, t),
                                              tetrahedron_face_area(&macro, f), spherical));
            }
    return faces;
}

// How far the faces are from being either level or upright. The root lets a few exact walls
// outweigh a rough top.
static double misfit(const Faces *faces)
{
    double sum = 0, area = 0;
    for (const Face *face = faces->items; face < faces->items + faces->count; face++) {
        sum += face->area * sqrt(fmin(face->slope, fabs(face->upwardness)));
        area += face->area;
    }
    return sum / area;
}

static double slope_of_top(const Faces *faces)
{
    double sum = 0, area = 0;
    for (const Face *face = faces->items; face < faces->items + faces->count; face++)
        if (face->upwardness > LEAST_UPWARDNESS) {
            sum += face->area * face->slope;
            area += face->area;
        }
    return area > 0 ? sum / area : INFINITY;
}

// A cube around the origin may fit both ways, and is flat.
bool mesh_follows_spheres(const Mesh *mesh)
{
    SCOPED Faces flat = boundary_faces(mesh, false, AT_NODES);
    SCOPED Faces round = boundary_faces(mesh, true, AT_NODES);
    return misfit(&round) < misfit(&flat) - 1e-6 && slope_of_top(&round) < STEEPEST_PLANET;
}

// The lower half of a shell also ends in a level wall, as does a chunk that ends at the equator.
// But those have an inner sphere for a bottom.
static bool is_bowl(const Mesh *mesh)
{
    SCOPED Faces flat = boundary_faces(mesh, false, AT_NODES);
    SCOPED Faces round = boundary_faces(mesh, true, AT_NODES);
    double flat_top = 0, round_top = 0, inner_sphere = 0; // areas
    for (size_t f = 0; f < flat.count; f++) {
        const Face *along_z = &flat.items[f], *along_radius = &round.items[f];
        if (along_z->slope < along_radius->slope)
            flat_top += along_z->upwardness > LEAST_LEVELNESS ? along_z->area : 0;
        else if (along_radius->upwardness < -LEAST_UPWARDNESS)
            inner_sphere += along_z->area;
        else if (fmin(along_radius->upwardness, along_z->upwardness) > LEAST_UPWARDNESS)
            round_top += along_z->area;
    }
    return flat_top > round_top && inner_sphere < LARGEST_HOLE * flat_top;
}

Up mesh_up_by_shape(const Mesh *mesh)
{
    return mesh_follows_spheres(mesh) && !is_bowl(mesh) ? UP_RADIAL : UP_Z;
}

Up mesh_up(const Mesh *mesh)
{
    return mesh->up == UP_BY_SHAPE ? mesh_up_by_shape(mesh) : mesh->up;
}

static Relief *relief_of(const Mesh *mesh, bool spherical)
{
    SCOPED Faces faces = boundary_faces(mesh, spherical, FOR_RELIEF);
    SCOPED LIST(Triangle) top = {0};
    for (const Face *face = faces.items; face < faces.items + faces.count; face++)
        if (face->upwardness > LEAST_UPWARDNESS)
            LIST_PUSH(top, face->triangle);
    return top.count > 0 ? relief_create(top.items, (int)top.count, spherical) : NULL;
}

Depth *depth_create(const Mesh *mesh)
{
    Surface surface = {mesh_up(mesh) == UP_RADIAL, INFINITY, -INFINITY};
    SCOPED Faces faces = boundary_faces(mesh, surface.spherical, AT_NODES);
    for (const Face *face = faces.items; face < faces.items + faces.count; face++) {
        const bool on_top = face->upwardness > LEAST_UPWARDNESS;
        for (int v = 0; v < 3; v++) {
            const double height = elevation(surface.spherical, face->triangle.vertex[v]);
            surface.level = fmax(surface.level, height);
            surface.lowest = fmin(surface.lowest, on_top ? height : INFINITY);
        }
    }
    const double rounding = surface.spherical ? mesh_radius_tolerance(mesh, surface.level)
                                              : mesh_height_tolerance(mesh, (Vec3){{0, 0, 1}});
    Depth *depth = NEW(Depth, 1);
    if (surface.lowest < surface.level - rounding)
        depth->relief = relief_of(mesh, surface.spherical);
    else
        surface.lowest = surface.level;
    depth->surface = surface;
    return depth;
}

void depth_destroy(Depth *depth)
{
    if (depth)
        relief_destroy(depth->relief);
    memory_free(depth);
}

Surface depth_surface(const Depth *depth)
{
    return depth->surface;
}

double depth_at(Depth *depth, Vec3 point)
{
    const double top = depth->relief ? relief_above(depth->relief, point) : depth->surface.level;
    return top - elevation(depth->surface.spherical, point);
}

Surface mesh_surface(const Mesh *mesh)
{
    OWNED(depth) Depth *depth = depth_create(mesh);
    return depth->surface;
}
