#include "boundary/corners.h"

#include "base/parallel.h"

// The node one step from `vertex` towards `a` and one towards `b`. A step towards itself stays.
static LatticePoint near_vertex(const Layout *layout, int vertex, int a, int b)
{
    int weight[4] = {0};
    weight[vertex] = layout->n - 2;
    weight[a]++;
    weight[b]++;
    return lattice_from_weights(weight);
}

static int corner_copy(const Layout *layout, Corner corner, int a, int b)
{
    return layout_copy(layout, corner.patch, near_vertex(layout, corner.vertex, a, b));
}

static int own_copy(const Layout *layout, Corner corner)
{
    return corner_copy(layout, corner, corner.vertex, corner.vertex);
}

Corners corners_find(const Constraints *velocity, const Layout *pressure)
{
    const int count = 4 * pressure->domain->patch_count;
    SCOPED_FIELD Field free_nodes = field_create(pressure, 1, PRECISION_SINGLE);
    for (int c = 0; c < count; c++)
        for (int steps = 0; steps < 16; steps++) {
            const LatticePoint p = near_vertex(velocity->layout, c % 4, steps / 4, steps % 4);
            if (constraints_at(velocity, c / 4, p)->count < FIXED)
                field_set(free_nodes, own_copy(pressure, (Corner){c / 4, c % 4}), 0, 1);
        }
    field_make_consistent(free_nodes);
    Corners corners = {0};
    for (int c = 0; c < count; c++)
        if (field_get(free_nodes, own_copy(pressure, (Corner){c / 4, c % 4}), 0) == 0)
            LIST_PUSH(corners, (Corner){c / 4, c % 4});
    return corners;
}

void corners_clear(Corners corners, Field pressure)
{
    for (size_t c = 0; c < corners.count; c++)
        field_set(pressure, own_copy(pressure.layout, corners.items[c]), 0, 0);
}

double corners_dot(Corners corners, Field a, Field b)
{
    double sum = 0;
    for (size_t c = 0; c < corners.count; c++) {
        const int copy = own_copy(a.layout, corners.items[c]);
        sum += field_get(a, copy, 0) * field_get(b, copy, 0);
    }
    return parallel_sum(sum);
}

// Completes the parallelogram on each of the three faces. An unrefined patch has none, and gives
// the mean of its other vertices.
static double extrapolate(Corner corner, Field pressure)
{
    const Layout *layout = pressure.layout;
    double sum = 0;
    for (int f = 0; f < 3; f++) {
        const int a = face_corner(corner.vertex, f), b = face_corner(corner.vertex, f + 1);
        const double along = field_get(pressure, corner_copy(layout, corner, corner.vertex, a), 0);
        sum += layout->n == 1
                   ? along
                   : 2 * along - field_get(pressure, corner_copy(layout, corner, a, b), 0);
    }
    return sum / 3;
}

void corners_fill(Corners corners, Field pressure)
{
    for (size_t c = 0; c < corners.count; c++)
        field_set(pressure, own_copy(pressure.layout, corners.items[c]), 0,
                  extrapolate(corners.items[c], pressure));
    field_keep_owners(pressure);
    field_make_consistent(pressure);
}
