#include "background/level_faces.h"

#include "base/sort.h"
#include "mesh/precision.h"

// A facet of a sphere is tilted against the radius by less than 44 degrees at its corners, and by
// less than twice the angle that its longest edge spans.
static const double MOST_SINE = 0.69, MOST_TILT_PER_SPAN = 2;
// The corners of a few flat faces of a box may share a radius too. A sphere has at least this many.
enum { LEAST_FACETS = 8, WHOLE_MACRO = -1 };

struct LevelFaces {
    const Mesh *mesh;
    Vertical vertical;
    LIST(double) heights; // of the level surfaces, ascending
    double *of_side;      // the height of each side that is level, and NaN for the others
};

static double tolerance_at(const LevelFaces *faces, double height)
{
    return faces->vertical.radial ? mesh_radius_tolerance(faces->mesh, height)
                                  : mesh_height_tolerance(faces->mesh, faces->vertical.up);
}

// Of the vertices of a face or the WHOLE_MACRO, and of a quadratic one's nodes between them.
static Range node_heights(const LevelFaces *faces, int macro, int face)
{
    const Tetrahedron shape = mesh_macro(faces->mesh, macro);
    const Map map = map_of(faces->mesh, macro);
    Range heights = EMPTY_RANGE;
    for (int a = 0; a < 4; a++)
        for (int b = map.kind == CURVATURE_QUADRATIC ? 0 : a; b <= a; b++)
            if (a != face && b != face) {
                const Vec3 node = map_point(&map, vec3_middle(shape.vertex[a], shape.vertex[b]));
                heights = range_with(heights, vertical_height(&faces->vertical, node));
            }
    return heights;
}

static bool is_too_steep(const LevelFaces *faces, int side, double height)
{
    const Tetrahedron shape = mesh_macro(faces->mesh, side / 4);
    double longest = 0;
    for (int c = 0; c < 3; c++)
        longest = fmax(longest, vec3_norm(vec3_sub(shape.vertex[face_corner(side, c)],
                                                   shape.vertex[face_corner(side, c + 1)])));
    const Vec3 normal = vec3_unit(tetrahedron_face_area(&shape, side % 4));
    const double sine = vec3_norm(
        vec3_cross(normal, vertical_up(&faces->vertical, shape.vertex[face_corner(side, 0)])));
    return sine > MOST_SINE ||
           (faces->vertical.radial && sine > MOST_TILT_PER_SPAN * longest / height);
}

// The height that a side's nodes share, or NaN.
static double common_height(const LevelFaces *faces, int side)
{
    const Mesh *mesh = faces->mesh;
    const int macro = side / 4, face = side % 4, other = mesh->neighbours[macro][face];
    if (other != NO_NEIGHBOUR && mesh->regions[other / 4] == mesh->regions[macro])
        return NAN;
    const Range heights = node_heights(faces, macro, face);
    if (heights.high - heights.low > tolerance_at(faces, heights.high))
        return NAN;
    const double height = (heights.low + heights.high) / 2;
    return !mesh_macro_is_curved(mesh, macro) && is_too_steep(faces, side, height) ? NAN : height;
}

// Groups the heights that the sides have by themselves.
static void find_surfaces(LevelFaces *faces)
{
    const Mesh *mesh = faces->mesh;
    SCOPED LIST(double) found = {0};
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        if (!isnan(faces->of_side[side]) && mesh->neighbours[side / 4][side % 4] < side)
            LIST_PUSH(found, faces->of_side[side]);
    sort_reals(found.items, found.count);

    const size_t least = faces->vertical.radial && !mesh_is_curved(mesh) ? LEAST_FACETS : 1;
    for (size_t first = 0, end = 0; first < found.count; first = end) {
        const double lowest = found.items[first];
        while (end < found.count && found.items[end] <= lowest + tolerance_at(faces, lowest))
            end++;
        if (end - first >= least)
            LIST_PUSH(faces->heights, found.items[(first + end) / 2]);
    }
}

// The height of the level surface that has this one within its tolerance, or `otherwise`.
static double surface_at(const LevelFaces *faces, double height, double otherwise)
{
    const double tolerance = tolerance_at(faces, height), *surface = faces->heights.items;
    size_t count = faces->heights.count;
    for (; count > 1; count -= count / 2)
        surface += surface[count / 2] <= height + tolerance ? count / 2 : 0;
    return count > 0 && fabs(*surface - height) <= tolerance ? *surface : otherwise;
}

LevelFaces *level_faces_create(const Mesh *mesh, const Vertical *vertical)
{
    const int side_count = 4 * mesh->macro_count;
    LevelFaces *faces = NEW(LevelFaces, 1);
    *faces = (LevelFaces){mesh, *vertical, .of_side = NEW(double, side_count)};
    for (int side = 0; side < side_count; side++)
        faces->of_side[side] = common_height(faces, side);
    find_surfaces(faces);
    for (int side = 0; side < side_count; side++)
        if (!isnan(faces->of_side[side]))
            faces->of_side[side] = surface_at(faces, faces->of_side[side], NAN);
    return faces;
}

void level_faces_destroy(LevelFaces *faces)
{
    if (!faces)
        return;
    memory_free(faces->heights.items);
    memory_free(faces->of_side);
    memory_free(faces);
}

double level_faces_height(const LevelFaces *faces, int side)
{
    return faces ? faces->of_side[side] : NAN;
}

Range level_faces_macro_heights(const LevelFaces *faces, int macro)
{
    const Range h = node_heights(faces, macro, WHOLE_MACRO);
    return (Range){surface_at(faces, h.low, h.low), surface_at(faces, h.high, h.high)};
}
