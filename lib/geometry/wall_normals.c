// Nodes 0 to 2 of a face are its corners, and node 3 + c is the middle of the edge from corner c to
// the next.
#include "geometry/wall_normals.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "mesh/precision.h"

enum { NODES = 6 };

// The kink between two faces of a smooth wall is of higher order than their own bend, so a kink
// that exceeds the bend is a real edge. So is any of more than 30 degrees.
static const double SHARPEST_SMOOTH = M_PI / 6;

// A barycentric coordinate that is far above rounding, and far below any inner node's.
static const double ON_EDGE = 1e-6;

typedef struct {
    int side;
    Sextet normal;
    double bend;      // the most that its normal turns from that of the straight face
    double tolerance; // the bend that the mesh's precision accounts for
    bool near_bend;   // whether it shares a normal with a face that bends by more
} Face;

typedef LIST(Face) Faces;

static double angle_between(Vec3 a, Vec3 b)
{
    return atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
}

static double bend_of(const Mesh *mesh, const Face *face)
{
    const Tetrahedron shape = mesh_macro(mesh, face->side / 4);
    const Vec3 outwards = tetrahedron_face_area(&shape, face->side % 4);
    double bend = 0;
    for (int n = 0; n < NODES; n++)
        bend = fmax(bend, angle_between(face->normal.at[n], outwards));
    return bend;
}

static Face describe(const Mesh *mesh, int side)
{
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    const Map map = map_of(mesh, side / 4);
    Vec3 corner[4];
    for (int c = 0; c < 4; c++)
        corner[c] = shape.vertex[face_corner(side, c)];
    const Vec3 a = vec3_sub(corner[1], corner[0]), b = vec3_sub(corner[2], corner[0]);
    const double sign = vec3_dot(vec3_cross(a, b), map_gradient(&map, side % 4)) < 0 ? 1 : -1;
    Face face = {.side = side, .tolerance = mesh_side_tilt_tolerance(mesh, side)};
    for (int n = 0; n < NODES; n++) {
        const Vec3 node = n < 3 ? corner[n] : vec3_middle(corner[n - 3], corner[n - 2]);
        face.normal.at[n] = vec3_scale(sign, vec3_unit(map_area(&map, node, a, b)));
    }
    face.bend = bend_of(mesh, &face);
    return face;
}

// One face's view of an edge.
typedef struct {
    int low, high;
    int node[3]; // at low, at high, and between them: NODES * face + its own number
} Seam;

static bool is_smooth(const Face *faces, const Seam *a, const Seam *b)
{
    const Face *first = &faces[a->node[0] / NODES], *second = &faces[b->node[0] / NODES];
    const double kink =
        angle_between(first->normal.at[a->node[2] % NODES], second->normal.at[b->node[2] % NODES]);
    return kink <
           fmin(SHARPEST_SMOOTH, first->tolerance + second->tolerance + first->bend + second->bend);
}

// Joins the nodes that faces share across smooth edges. The caller frees the forest.
static int *join_nodes(const Mesh *mesh, Faces faces)
{
    int *parent = union_find_create(NODES * (int)faces.count);
    SCOPED Seam *seams = NEW(Seam, 3 * faces.count);
    for (int s = 0; s < 3 * (int)faces.count; s++) {
        const int side = faces.items[s / 3].side, first = s / 3 * NODES, c = s % 3;
        const int a = mesh->macros[side / 4][face_corner(side, c)], from = first + c;
        const int b = mesh->macros[side / 4][face_corner(side, c + 1)], to = first + (c + 1) % 3;
        seams[s] = a < b ? (Seam){a, b, {from, to, from + 3}} : (Seam){b, a, {to, from, from + 3}};
    }
    sort_records(seams, 3 * faces.count, sizeof(Seam), 2);
    for (size_t s = 1; s < 3 * faces.count; s++) {
        const Seam *a = &seams[s - 1], *b = &seams[s];
        if (a->low == b->low && a->high == b->high && is_smooth(faces.items, a, b))
            for (int n = 0; n < 3; n++)
                union_find_join(parent, a->node[n], b->node[n]);
    }
    return parent;
}

// A face's normal errs less the less it bends. Weights that say so leave a plane its own normal,
// where it runs into a curved wall.
static void average_normals(const Mesh *mesh, Faces faces)
{
    SCOPED int *parent = join_nodes(mesh, faces);
    SCOPED Vec3 *sums = NEW(Vec3, NODES * faces.count);
    SCOPED bool *bent = NEW(bool, NODES *faces.count);
    for (int n = 0; n < NODES * (int)faces.count; n++) {
        const Face *face = &faces.items[n / NODES];
        bent[union_find_root(parent, n)] |= face->bend > face->tolerance;
        Vec3 *sum = &sums[union_find_root(parent, n)];
        *sum =
            vec3_step(*sum, 1 / (4 * face->tolerance * face->tolerance + face->bend * face->bend),
                      face->normal.at[n % NODES]);
    }
    for (int n = 0; n < NODES * (int)faces.count; n++) {
        Face *face = &faces.items[n / NODES];
        face->normal.at[n % NODES] = vec3_unit(sums[union_find_root(parent, n)]);
        face->near_bend |= bent[union_find_root(parent, n)];
    }
}

void wall_normals_create(Mesh *mesh)
{
    Curvature *quadratic = &mesh->curvature;
    quadratic->wall_of_side = NEW(int, 4 * mesh->macro_count);
    SCOPED Faces faces = {0};
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        quadratic->wall_of_side[side] = NOT_CURVED;
        if (mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR)
            LIST_PUSH(faces, describe(mesh, side));
    }
    average_normals(mesh, faces);
    for (const Face *face = faces.items; face < faces.items + faces.count; face++)
        if (face->near_bend && bend_of(mesh, face) > face->tolerance) {
            quadratic->wall_of_side[face->side] = (int)quadratic->walls.count;
            LIST_PUSH(quadratic->walls, face->normal);
        }
}

// A position just off a nearly tangled macro may have no straight point.
static Vec3 locate(const Map *map, Vec3 position, double l[4])
{
    const Vec3 inverse = map_invert(map, position);
    const Vec3 straight = isfinite(inverse.c[0]) ? inverse : position;
    map_barycentric(map, straight, l);
    return straight;
}

Vec3 wall_normals_at(const Map *map, int face, Vec3 position)
{
    const Curvature *quadratic = map->curvature;
    const Vec3 *at = quadratic->walls.items[quadratic->wall_of_side[4 * map->macro + face]].at;
    double l[4];
    locate(map, position, l);
    Vec3 normal = {{0}};
    for (int c = 0; c < 3; c++) {
        const double own = l[face_corner(face, c)], next = l[face_corner(face, c + 1)];
        normal =
            vec3_step(vec3_step(normal, own * (2 * own - 1), at[c]), 4 * own * next, at[3 + c]);
    }
    return vec3_unit(normal);
}

Vec3 wall_normals_for_slip(const Map *map, int face, Vec3 position)
{
    double l[4];
    const Vec3 straight = locate(map, position, l), smooth = wall_normals_at(map, face, position);
    Vec3 edges[2];
    for (int c = 0; c < 3; c++)
        if (l[face_corner(face, c)] < ON_EDGE)
            return smooth;
    for (int c = 0; c < 2; c++) {
        const Vec3 across = map_gradient(map, face_corner(face, c));
        const Vec3 along = vec3_cross(map_gradient(map, face), across);
        edges[c] = vec3_scale(1 / vec3_norm(across), vec3_unit(along));
    }
    const Vec3 own = vec3_unit(map_area(map, straight, edges[0], edges[1]));
    return vec3_scale(vec3_dot(own, smooth) > 0 ? 1 : -1, own);
}
