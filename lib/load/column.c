#include "load/column.h"

#include "mesh/map.h"

static Vec3 point_at(const Column *column, double height)
{
    return vec3_step(column->foot, height, column->up);
}

// Moves `height` up (sense 1) or down (-1) to where the column leaves a macro. Returns the macro
// that it enters there, or NO_NEIGHBOUR.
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
    const int side = mesh->neighbours[macro][way_out];
    return side == NO_NEIGHBOUR ? NO_NEIGHBOUR : side / 4;
}

// The line runs through the straight macros. This is the height of what the map makes of its point.
static double true_height(const Mesh *mesh, const Vertical *vertical, const Column *column,
                          int macro, double height)
{
    const Map map = map_of(mesh, macro);
    return map_is_curved(&map)
               ? vertical_height(vertical, map_point(&map, point_at(column, height)))
               : height;
}

// A line meets no macro twice. The bound on the steps is for one that rounding turns round an edge.
Column column_trace(const Mesh *mesh, const Vertical *vertical, MeshPoint through)
{
    double height = vertical_height(vertical, through.position);
    Column column = {.up = vertical_up(vertical, through.position)};
    if (!vertical->radial)
        column.foot = vec3_step(through.position, -height, column.up);

    // A ray ends just short of the origin, where it may meet a vertex and lose its way.
    const double lowest = vertical->radial ? 1e-9 * height : -INFINITY;
    int macro = through.macro;
    for (int step = 0; step < mesh->macro_count; step++) {
        const int below = cross_macro(mesh, &column, macro, -1, &height);
        if (below == NO_NEIGHBOUR || height <= lowest)
            break;
        macro = below;
    }
    column.inside.low = height > lowest ? true_height(mesh, vertical, &column, macro, height) : 0;
    column.inside.high = column.inside.low;
    int region = mesh->regions[macro];
    for (int step = 0; step < mesh->macro_count && macro != NO_NEIGHBOUR; step++) {
        if (mesh->regions[macro] != region)
            LIST_PUSH(column.stretches, (Stretch){column.inside.high, region});
        region = mesh->regions[macro];
        const int above = cross_macro(mesh, &column, macro, 1, &height);
        column.inside.high = true_height(mesh, vertical, &column, macro, height);
        macro = above;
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

void column_weigh(const Column *column, const Force *force, int count, const double *heights,
                  double *weights)
{
    SCOPED double *buffer = NEW(double, 6 * count);
    double *const at[3] = {buffer, buffer + count, buffer + 2 * count};
    double *const f[3] = {buffer + 3 * count, buffer + 4 * count, buffer + 5 * count};
    const Stretch *stretch = column->stretches.items;
    for (int first = 0, taken = 0; first < count; first += taken) {
        while (heights[first] > stretch->top)
            stretch++;
        for (taken = 0; first + taken < count && heights[first + taken] <= stretch->top; taken++)
            for (int a = 0; a < 3; a++)
                at[a][taken] = point_at(column, heights[first + taken]).c[a];
        force_evaluate(force, &(Points){taken, at[0], at[1], at[2], stretch->region}, NULL, f);
        for (int p = 0; p < taken; p++)
            weights[first + p] = -vec3_dot((Vec3){{f[0][p], f[1][p], f[2][p]}}, column->up);
    }
}
