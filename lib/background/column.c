#include "background/column.h"

#include "geometry/map.h"

static Vec3 point_at(const Column *column, double height)
{
    return vec3_step(column->foot, height, column->up);
}

// Moves `height` up (sense 1) or down (-1) to where the column leaves a macro. Returns the side
// through which it leaves.
static int cross_macro(const Mesh *mesh, const Column *column, int macro, double sense,
                       double *height)
{
    const Tetrahedron shape = mesh_macro(mesh, macro);
    Vec3 gradient[4];
    double barycentric[4], distance = INFINITY;
    tetrahedron_gradients(&shape, gradient);
    tetrahedron_barycentric(&shape, point_at(column, *height), barycentric);
    int way_out = 0;
    for (int face = 0; face < 4; face++) {
        const double approach = -sense * vec3_dot(gradient[face], column->up);
        if (approach > 0 && barycentric[face] / approach < distance) {
            distance = barycentric[face] / approach;
            way_out = face;
        }
    }
    *height += sense * distance;
    return 4 * macro + way_out;
}

static int macro_beyond(const Mesh *mesh, int side)
{
    const int other = mesh->neighbours[side / 4][side % 4];
    return other == NO_NEIGHBOUR ? NO_NEIGHBOUR : other / 4;
}

// The line runs through the straight macros. This is the height that its point on a side stands
// for.
static double true_height(const Mesh *mesh, const Vertical *vertical, const LevelFaces *level_faces,
                          const Column *column, int side, double height)
{
    const double level = level_faces_height(level_faces, side);
    if (!isnan(level))
        return level;
    const Map map = map_of(mesh, side / 4);
    return map_is_curved(&map)
               ? vertical_height(vertical, map_point(&map, point_at(column, height)))
               : height;
}

// A line meets no macro twice. The bound on the steps is for one that rounding turns round an edge.
Column column_trace(const Mesh *mesh, const Vertical *vertical, const LevelFaces *level_faces,
                    MeshPoint through)
{
    double height = vertical_height(vertical, through.position);
    Column column = {.up = vertical_up(vertical, through.position)};
    if (!vertical->radial)
        column.foot = vec3_step(through.position, -height, column.up);

    // A ray ends just short of the origin, where it may meet a vertex and lose its way.
    const double lowest = vertical->radial ? 1e-9 * height : -INFINITY;
    int macro = through.macro, side = 0;
    for (int step = 0; step < mesh->macro_count; step++) {
        side = cross_macro(mesh, &column, macro, -1, &height);
        const int below = macro_beyond(mesh, side);
        if (below == NO_NEIGHBOUR || height <= lowest)
            break;
        macro = below;
    }
    column.inside.low =
        height > lowest ? true_height(mesh, vertical, level_faces, &column, side, height) : 0;
    column.inside.high = column.inside.low;
    int region = mesh->regions[macro];
    for (int step = 0; step < mesh->macro_count && macro != NO_NEIGHBOUR; step++) {
        if (mesh->regions[macro] != region)
            LIST_PUSH(column.stretches, (Stretch){column.inside.high, region});
        region = mesh->regions[macro];
        side = cross_macro(mesh, &column, macro, 1, &height);
        column.inside.high = true_height(mesh, vertical, level_faces, &column, side, height);
        macro = macro_beyond(mesh, side);
    }
    LIST_PUSH(column.stretches, (Stretch){INFINITY, region});
    return column;
}

// A flat face sags below the radii of its vertices, but not below their projections on any one
// direction. A curved one is sampled, at its centre and the middles of its edges among others.
static Range face_heights(const Mesh *mesh, const Vertical *vertical, int side)
{
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    double middle[4] = {1.0 / 3, 1.0 / 3, 1.0 / 3, 1.0 / 3};
    middle[side % 4] = 0;
    const Map map = map_of(mesh, side / 4);
    const Vec3 centre = map_point(&map, tetrahedron_point(&shape, middle));
    const Vec3 up = vertical_up(vertical, centre);
    Range heights = {vertical_height(vertical, centre), vertical_height(vertical, centre)};
    const bool curved = map_wall_is_curved(&map, side % 4);
    const int n = curved ? 6 : 1;
    for (int t = 0; t < n * n; t++) {
        const Triangle triangle = map_face_triangle(&map, &shape, side % 4, n, t);
        for (const Vec3 *vertex = triangle.vertex; vertex < triangle.vertex + 3; vertex++) {
            const double height = vertical_height(vertical, *vertex);
            heights.low = fmin(heights.low, curved ? height : vec3_dot(*vertex, up));
            heights.high = fmax(heights.high, height);
        }
    }
    heights.low = vertical->radial ? fmax(heights.low, 0) : heights.low;
    return heights;
}

Range column_range(const Mesh *mesh, const Vertical *vertical, const int *part_of_macro, int part)
{
    Range range = EMPTY_RANGE;
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        if (mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR && part_of_macro[side / 4] == part)
            range = range_join(range, face_heights(mesh, vertical, side));
    return range;
}

void column_release(Column *column)
{
    memory_free(column->stretches.items);
}

static const Stretch *stretch_at(const Column *column, double height)
{
    const Stretch *stretch = column->stretches.items;
    while (height > stretch->top)
        stretch++;
    return stretch;
}

void column_weigh(const Column *column, const Force *force, int count, const double *heights,
                  double *weights)
{
    SCOPED double *buffer = NEW(double, 6 * count);
    double *const at[3] = {buffer, buffer + count, buffer + 2 * count};
    double *const f[3] = {buffer + 3 * count, buffer + 4 * count, buffer + 5 * count};
    for (int first = 0, taken = 0; first < count; first += taken) {
        const Stretch *stretch = stretch_at(column, heights[first]);
        for (taken = 0;
             first + taken < count && stretch_at(column, heights[first + taken]) == stretch;
             taken++)
            for (int a = 0; a < 3; a++)
                at[a][taken] = point_at(column, heights[first + taken]).c[a];
        force_evaluate(force, &(Points){taken, at[0], at[1], at[2], stretch->region}, NULL, f);
        for (int p = 0; p < taken; p++)
            weights[first + p] = -vec3_dot((Vec3){{f[0][p], f[1][p], f[2][p]}}, column->up);
    }
}
