#include "geometry/quadratic_map.h"

#include "base/sort.h"
#include "geometry/wall_normals.h"

#include <string.h>

// An edge is straight if it bulges by less than this share of its length.
static const double STRAIGHT = 1e-5;
// Newton's method has converged at this change of a barycentric coordinate, and is held to the
// second so that it stays with the root in the macro.
static const double LAST_STEP = 1e-8, LONGEST_STEP = 0.5;
enum { MOST_STEPS = 30 };
// The bounds on a determinant tighten fourfold with each refinement. One that they cannot tell from
// zero after so many is within about a thousandth of it.
enum { MOST_REFINEMENTS = 5 };

static const double CENTRE[4] = {0.25, 0.25, 0.25, 0.25};

static const Vec3 *bulges_of(const Map *map)
{
    return map->curvature->bulges.items[map->curvature->bulges_of_macro[map->macro]].at;
}

Vec3 quadratic_map_point(const Map *map, Vec3 straight)
{
    const Vec3 *bulge = bulges_of(map);
    double l[4];
    map_barycentric(map, straight, l);
    Vec3 shift = {{0}};
    for (int e = 0; e < TETRAHEDRON_EDGES; e++)
        shift = vec3_step(shift, 4 * l[EDGE_ENDS[e][0]] * l[EDGE_ENDS[e][1]], bulge[e]);
    return vec3_add(straight, shift);
}

typedef struct {
    Vec3 column[3];
} Jacobian;

static Jacobian jacobian_at(const Map *map, Vec3 straight)
{
    const Vec3 *bulge = bulges_of(map);
    double l[4];
    map_barycentric(map, straight, l);
    Jacobian j = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};
    for (int e = 0; e < TETRAHEDRON_EDGES; e++) {
        const int a = EDGE_ENDS[e][0], b = EDGE_ENDS[e][1];
        const Vec3 slope =
            vec3_step(vec3_scale(l[a], map_gradient(map, b)), l[b], map_gradient(map, a));
        for (int c = 0; c < 3; c++)
            j.column[c] = vec3_step(j.column[c], 4 * slope.c[c], bulge[e]);
    }
    return j;
}

Vec3 quadratic_map_invert(const Map *map, Vec3 position)
{
    Vec3 straight = map->origin; // moves to the centre
    for (int v = 0; v < 3; v++) {
        const Vec3 *g = map->gradient, edge = vec3_cross(g[(v + 1) % 3], g[(v + 2) % 3]);
        straight = vec3_step(straight, 0.25 / vec3_dot(g[v], edge), edge);
    }
    for (int count = 0; count < MOST_STEPS; count++) {
        const Jacobian j = jacobian_at(map, straight);
        const Vec3 miss = vec3_sub(position, quadratic_map_point(map, straight));
        const Vec3 step = vec3_solve(j.column, miss);
        double change = 0;
        for (int v = 0; v < 4; v++)
            change = fmax(change, fabs(vec3_dot(map_gradient(map, v), step)));
        straight = vec3_step(straight, change > LONGEST_STEP ? LONGEST_STEP / change : 1, step);
        if (change < LAST_STEP)
            return straight;
    }
    return (Vec3){{NAN, NAN, NAN}};
}

// The control points of its Bezier form.
Hull quadratic_map_hull(const Map *map, const Tetrahedron *straight)
{
    Hull hull = {.count = 4 + TETRAHEDRON_EDGES};
    for (int v = 0; v < 4; v++)
        hull.corner[v] = quadratic_map_point(map, straight->vertex[v]);
    for (int e = 0; e < TETRAHEDRON_EDGES; e++) {
        const int a = EDGE_ENDS[e][0], b = EDGE_ENDS[e][1];
        const Vec3 middle =
            quadratic_map_point(map, vec3_middle(straight->vertex[a], straight->vertex[b]));
        hull.corner[4 + e] =
            vec3_sub(vec3_scale(2, middle), vec3_middle(hull.corner[a], hull.corner[b]));
    }
    return hull;
}

// The Jacobian's determinant is a cubic. Its 20 Bernstein coefficients on a straight tetrahedron
// bound it there, and have its mean (Johnen, Remacle and Geuzaine 2013).
typedef struct {
    double at_vertices, bound; // the least value at those, and one that no value is below
    double mean;
} Determinant;

static Determinant determinant_in(const Map *map, const Tetrahedron *straight)
{
    Jacobian j[4];
    for (int v = 0; v < 4; v++)
        j[v] = jacobian_at(map, straight->vertex[v]);
    // A coefficient belongs to a choice of three vertices, whatever their order.
    double sums[4][4][4] = {{{0}}}, counts[4][4][4] = {{{0}}};
    for (int choice = 0; choice < 64; choice++) {
        int v[3] = {choice / 16, choice / 4 % 4, choice % 4};
        const double term =
            vec3_dot(j[v[0]].column[0], vec3_cross(j[v[1]].column[1], j[v[2]].column[2]));
        sort_few(v, 3);
        sums[v[0]][v[1]][v[2]] += term;
        counts[v[0]][v[1]][v[2]]++;
    }
    Determinant result = {INFINITY, INFINITY, 0};
    for (int a = 0; a < 4; a++) {
        result.at_vertices = fmin(result.at_vertices, sums[a][a][a]);
        for (int b = a; b < 4; b++)
            for (int c = b; c < 4; c++) {
                result.bound = fmin(result.bound, sums[a][b][c] / counts[a][b][c]);
                result.mean += sums[a][b][c] / counts[a][b][c] / 20;
            }
    }
    return result;
}

double quadratic_map_volume(const Mesh *mesh)
{
    long double volume = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron shape = mesh_macro(mesh, m);
        const Map map = map_of(mesh, m);
        volume += tetrahedron_volume(&shape) *
                  (map_is_curved(&map) ? determinant_in(&map, &shape).mean : 1);
    }
    return (double)volume;
}

// Making a quadratic mesh
// --------------------------------------------------------------------------

static bool is_tangled(const Map *map, const Tetrahedron *straight, int refinements)
{
    const Determinant determinant = determinant_in(map, straight);
    if (determinant.bound > 0 && isfinite(determinant.mean))
        return false;
    bool tangled = !(determinant.at_vertices > 0) || refinements == MOST_REFINEMENTS;
    for (int c = 0; c < CHILDREN && !tangled; c++) {
        const Tetrahedron child = tetrahedron_child(straight, c);
        tangled = is_tangled(map, &child, refinements + 1);
    }
    return tangled;
}

static Status check_macro(const Mesh *mesh, int macro)
{
    const Tetrahedron shape = mesh_macro(mesh, macro);
    const Map map = map_of(mesh, macro);
    const Vec3 at = tetrahedron_point(&shape, CENTRE);
    REQUIRE(!is_tangled(&map, &shape, 0),
            "the curved tetrahedron at (%g, %g, %g) is tangled: its edges bend so far that it "
            "turns inside out; mesh more finely there, or with Mesh.HighOrderOptimize = 2",
            at.c[0], at.c[1], at.c[2]);
    return STATUS_OK;
}

static Vec3 bulge_of(const Mesh *mesh, const CurvedEdge *edge)
{
    return vec3_sub(edge->middle,
                    vec3_middle(mesh->vertices[edge->ends[0]], mesh->vertices[edge->ends[1]]));
}

static Vec3 chord_of(const Mesh *mesh, const CurvedEdge *edge)
{
    return vec3_sub(mesh->vertices[edge->ends[1]], mesh->vertices[edge->ends[0]]);
}

// A middle that has only slid along the edge bends nothing. But from a quarter of the way on, the
// edge doubles back.
static bool is_straight(const Mesh *mesh, const CurvedEdge *edge)
{
    const Vec3 chord = chord_of(mesh, edge), bulge = bulge_of(mesh, edge);
    const double squared = vec3_dot(chord, chord);
    return vec3_norm(vec3_cross(bulge, chord)) < STRAIGHT * squared &&
           fabs(vec3_dot(bulge, chord)) < squared / 4;
}

void quadratic_map_straighten(const Mesh *mesh, CurvedEdges edges)
{
    for (CurvedEdge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        const Vec3 along = vec3_unit(chord_of(mesh, edge)), bulge = bulge_of(mesh, edge);
        const Vec3 across = vec3_step(bulge, -vec3_dot(bulge, along), along);
        if (vec3_norm(across) <= 2 * mesh->precision)
            edge->middle = vec3_sub(edge->middle, across);
    }
}

static Status keep_curved_edges(Mesh *mesh, CurvedEdges edges)
{
    for (const CurvedEdge *edge = edges.items; edge < edges.items + edges.count; edge++)
        REQUIRE(edge->ends[0] >= 0 && edge->ends[0] < edge->ends[1] &&
                    edge->ends[1] < mesh->vertex_count && isfinite(vec3_norm(edge->middle)),
                "the curved edge from vertex %d to %d is malformed", edge->ends[0], edge->ends[1]);
    sort_records(edges.items, edges.count, sizeof(CurvedEdge), 2);
    for (size_t e = 0; e < edges.count; e++) {
        const CurvedEdge *edge = &edges.items[e];
        const double *at = edge->middle.c;
        if (e > 0 && !memcmp(edge->ends, edge[-1].ends, sizeof edge->ends))
            REQUIRE(vec3_norm(vec3_sub(edge->middle, edge[-1].middle)) <=
                        STRAIGHT * vec3_norm(chord_of(mesh, edge)),
                    "two tetrahedra bend their common edge differently, at (%g, %g, %g)", at[0],
                    at[1], at[2]);
        else if (!is_straight(mesh, edge))
            LIST_PUSH(mesh->curvature.edges, *edge);
    }
    return STATUS_OK;
}

// Returns whether there are any.
static bool find_bulges(const Mesh *mesh, int macro, Sextet *bulges)
{
    const CurvedEdges *edges = &mesh->curvature.edges;
    bool found = false;
    for (int e = 0; e < TETRAHEDRON_EDGES; e++) {
        int ends[2] = {mesh->macros[macro][EDGE_ENDS[e][0]], mesh->macros[macro][EDGE_ENDS[e][1]]};
        sort_few(ends, 2);
        const size_t place =
            sort_lower_bound(edges->items, edges->count, sizeof(CurvedEdge), 2, ends);
        const bool curved =
            place < edges->count && !memcmp(edges->items[place].ends, ends, sizeof ends);
        bulges->at[e] = curved ? bulge_of(mesh, &edges->items[place]) : (Vec3){{0}};
        found = found || curved;
    }
    return found;
}

Status quadratic_map_create(Mesh *mesh, CurvedEdges edges)
{
    Curvature *quadratic = &mesh->curvature;
    TRY(keep_curved_edges(mesh, edges));
    if (quadratic->edges.count == 0)
        return STATUS_OK;
    quadratic->kind = CURVATURE_QUADRATIC;
    quadratic->bulges_of_macro = NEW(int, mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++) {
        Sextet bulges;
        const bool curved = find_bulges(mesh, m, &bulges);
        quadratic->bulges_of_macro[m] = curved ? (int)quadratic->bulges.count : NOT_CURVED;
        if (curved) {
            LIST_PUSH(quadratic->bulges, bulges);
            TRY(check_macro(mesh, m));
        }
    }
    wall_normals_create(mesh);
    return STATUS_OK;
}

// A quadratic map is quadratic on any part of its macro, so the shape stays as it is.
Status quadratic_map_inherit(Mesh *fine, const Mesh *coarse, const int *parents,
                             const Vec3 *straight)
{
    SCOPED CurvedEdges edges = {0};
    for (int m = 0; m < fine->macro_count; m++) {
        const Map map = map_of(coarse, parents[m]);
        for (int e = 0; e < TETRAHEDRON_EDGES && map_is_curved(&map); e++) {
            const int a = fine->macros[m][EDGE_ENDS[e][0]], b = fine->macros[m][EDGE_ENDS[e][1]];
            const Vec3 middle = quadratic_map_point(&map, vec3_middle(straight[a], straight[b]));
            LIST_PUSH(edges, (CurvedEdge){{MIN(a, b), MAX(a, b)}, middle});
        }
    }
    return quadratic_map_create(fine, edges);
}
