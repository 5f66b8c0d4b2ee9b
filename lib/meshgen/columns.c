#include "meshgen/columns.h"

#include "base/sort.h"
#include "geometry/map.h"
#include "geometry/surface.h"
#include "meshgen/shell.h"

#include <string.h>

// The most that a layer may be thicker than the longest side of a column, at mid-depth.
static const double TALLEST = 2;

enum { NONE = -1 };

typedef struct {
    Vec3 direction;
    int end; // the later end of the edge that it halves
    // The points that halve the edges from this one to later ones form a chain.
    int first_middle, next_middle;
} Point;

typedef struct {
    int points[3]; // ascending
    bool due;
} Column;

typedef struct {
    LIST(Point) points;
    LIST(Column) columns;
} Plan;

static void plan_release(Plan *plan)
{
    memory_free(plan->points.items);
    memory_free(plan->columns.items);
}

bool columns_are_needed(const Mesh *mesh)
{
    return mesh->curvature.interfaces.count > 0 && !mesh->curvature.bisected;
}

// Undoes shell_extrude(). The first macro of a column has all three of its points.
static Status read_plan(const Mesh *shell, const bool *marked, Plan *plan)
{
    const int layers = shell->curvature.layers, point_count = shell->vertex_count / (layers + 1);
    REQUIRE(shell->macro_count == 3 * layers * (2 * point_count - 4),
            "the shell does not consist of columns");
    for (int p = 0; p < point_count; p++)
        LIST_PUSH(plan->points, (Point){vec3_unit(shell->vertices[p]), .first_middle = NONE});
    for (int first = 0; first < shell->macro_count; first += 3 * layers) {
        int vertices[4];
        memcpy(vertices, shell->macros[first], sizeof vertices);
        sort_few(vertices, 4);
        REQUIRE(vertices[2] < point_count, "macro %d is not the foot of a column", first);
        Column column = {.points = {vertices[0], vertices[1], vertices[2]}};
        for (int m = first; m < first + 3 * layers; m++)
            column.due |= marked[m];
        LIST_PUSH(plan->columns, column);
    }
    return STATUS_OK;
}

// Edge e of a column lies opposite its point e. The ends ascend.
static int end_of(const Column *column, int edge, int end)
{
    return column->points[end == 0 ? edge == 0 : 2 - (edge == 2)];
}

// Single precision makes equal lengths equal in spite of rounding.
static float edge_length(const Plan *plan, const Column *column, int edge)
{
    return (float)vec3_norm(vec3_sub(plan->points.items[end_of(column, edge, 0)].direction,
                                     plan->points.items[end_of(column, edge, 1)].direction));
}

// Of equal edges it takes the one with the earliest ends, as every other column does.
static int longest_edge(const Plan *plan, const Column *column)
{
    int longest = 2;
    for (int edge = 1; edge >= 0; edge--)
        if (edge_length(plan, column, edge) > edge_length(plan, column, longest))
            longest = edge;
    return longest;
}

static int find_middle(const Plan *plan, const Column *column, int edge)
{
    const Point *points = plan->points.items;
    int middle = points[end_of(column, edge, 0)].first_middle;
    while (middle != NONE && points[middle].end != end_of(column, edge, 1))
        middle = points[middle].next_middle;
    return middle;
}

static int provide_middle(Plan *plan, const Column *column, int edge)
{
    if (find_middle(plan, column, edge) == NONE) {
        Point *start = &plan->points.items[end_of(column, edge, 0)];
        const int end = end_of(column, edge, 1);
        const Point middle = {
            vec3_unit(vec3_add(start->direction, plan->points.items[end].direction)), end, NONE,
            start->first_middle};
        start->first_middle = (int)plan->points.count;
        LIST_PUSH(plan->points, middle);
    }
    return find_middle(plan, column, edge);
}

// One half takes the column's place, and the other goes to the end.
static void bisect(Plan *plan, size_t place)
{
    const Column column = plan->columns.items[place];
    const int edge = longest_edge(plan, &column), middle = provide_middle(plan, &column, edge);
    Column halves[2];
    for (int h = 0; h < 2; h++) {
        halves[h] = (Column){.points = {column.points[edge], end_of(&column, edge, h), middle}};
        sort_few(halves[h].points, 3);
    }
    plan->columns.items[place] = halves[0];
    LIST_PUSH(plan->columns, halves[1]);
}

static bool needs_cutting(const Plan *plan, const Column *column)
{
    for (int edge = 0; edge < 3; edge++)
        if (find_middle(plan, column, edge) != NONE)
            return true;
    return column->due;
}

static void cut_until_closed(Plan *plan)
{
    for (size_t before = 0; before < plan->columns.count;) {
        before = plan->columns.count;
        for (size_t c = 0; c < plan->columns.count; c++)
            while (needs_cutting(plan, &plan->columns.items[c]))
                bisect(plan, c);
    }
}

static int layers_for(const Plan *plan, const double radii[2], int least)
{
    double narrowest = INFINITY;
    for (const Column *c = plan->columns.items; c < plan->columns.items + plan->columns.count; c++)
        narrowest = fmin(narrowest, edge_length(plan, c, longest_edge(plan, c)));
    const double thickest = TALLEST * narrowest * (radii[0] + radii[1]) / 2;
    return (int)fmin(fmax(least, ceil((radii[1] - radii[0]) / thickest)), MAX_MACROS);
}

static Status extrude(const Plan *plan, const Mesh *shell, Mesh **result)
{
    SCOPED Vec3 *points = NEW(Vec3, plan->points.count);
    for (size_t p = 0; p < plan->points.count; p++)
        points[p] = plan->points.items[p].direction;
    SCOPED int(*triangles)[3] = NEW(int[3], plan->columns.count);
    for (size_t c = 0; c < plan->columns.count; c++)
        memcpy(triangles[c], plan->columns.items[c].points, sizeof triangles[c]);
    const UnitSphere sphere = {(int)plan->points.count, (int)plan->columns.count, points,
                               triangles};

    double radii[2];
    mesh_true_shell(shell, radii);
    const Curvature *old = &shell->curvature;
    OWNED(mesh) Mesh *fine = NULL;
    TRY(shell_extrude(&sphere, radii[0], radii[1], layers_for(plan, radii, old->layers), &fine));
    TRY(map_curve_shell(fine, old->interfaces.items, (int)old->interfaces.count));
    fine->up = mesh_up(shell);
    *result = TAKE(fine);
    return STATUS_OK;
}

Status columns_bisect(const Mesh *shell, const bool *marked, Mesh **bisected)
{
    __attribute__((cleanup(plan_release))) Plan plan = {0};
    TRY(read_plan(shell, marked, &plan));
    cut_until_closed(&plan);
    return extrude(&plan, shell, bisected);
}
