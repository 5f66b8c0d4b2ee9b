#include "meshgen/shell.h"

#include "base/sort.h"
#include "geometry/quality.h"

enum { CORNERS = 12, EDGES = 30, FACES = 20, INNER = 1, OUTER = 2 };

typedef struct {
    Vec3 corner[CORNERS];
    int edge[CORNERS][CORNERS]; // the number of the edge from a corner to a later one
    int face[FACES][3];         // ascending corners
} Icosahedron;

static bool adjacent(const Icosahedron *solid, int a, int b)
{
    return vec3_dot(solid->corner[a], solid->corner[b]) > 0;
}

static Icosahedron icosahedron(void)
{
    Icosahedron solid = {.corner = {{{0, 0, 1}}, {{0, 0, -1}}}};
    for (int c = 0; c < 10; c++) {
        const Vec3 corner = {{2 * cos(c * M_PI / 5), 2 * sin(c * M_PI / 5), c % 2 ? -1 : 1}};
        solid.corner[2 + c] = vec3_unit(corner);
    }
    int edges = 0, faces = 0;
    for (int a = 0; a < CORNERS; a++)
        for (int b = a + 1; b < CORNERS; b++) {
            if (!adjacent(&solid, a, b))
                continue;
            solid.edge[a][b] = edges++;
            for (int c = b + 1; c < CORNERS; c++)
                if (adjacent(&solid, a, c) && adjacent(&solid, b, c)) {
                    int *face = solid.face[faces++];
                    face[0] = a, face[1] = b, face[2] = c;
                }
        }
    return solid;
}

// Places the point of a face that lies i steps towards its second corner and j towards its third,
// of n, and returns its number. The corners come first, then the points on edges, then the rest.
static int place_point(UnitSphere *sphere, const Icosahedron *solid, int n, int face, int i, int j)
{
    const int weight[3] = {n - i - j, i, j}, *corner = solid->face[face];
    int number = CORNERS + EDGES * (n - 1) + face * ((n - 1) * (n - 2) / 2) +
                 (i + j - 1) * (i + j - 2) / 2 + j - 1;
    Vec3 sum = {{0}};
    for (int c = 0; c < 3; c++) {
        const int a = c == 0, b = c == 2 ? 1 : 2; // the other two
        if (weight[c] == n)
            number = corner[c];
        else if (weight[c] == 0 && weight[a] > 0 && weight[b] > 0)
            number = CORNERS + solid->edge[corner[a]][corner[b]] * (n - 1) + weight[b] - 1;
        // Sines space the points evenly along each edge, whose angle is atan 2.
        sum = vec3_step(sum, sin(atan(2) * weight[c] / n), solid->corner[corner[c]]);
    }
    sphere->points[number] = vec3_unit(sum);
    return number;
}

static void add_triangle(UnitSphere *sphere, int a, int b, int c)
{
    int *triangle = sphere->triangles[sphere->triangle_count++];
    triangle[0] = a, triangle[1] = b, triangle[2] = c;
    sort_few(triangle, 3);
}

static void triangulate(UnitSphere *sphere, int lateral)
{
    const Icosahedron solid = icosahedron();
    for (int face = 0; face < FACES; face++)
        for (int i = 0; i < lateral; i++)
            for (int j = 0; i + j < lateral; j++) {
                const int a = place_point(sphere, &solid, lateral, face, i + 1, j);
                const int b = place_point(sphere, &solid, lateral, face, i, j + 1);
                add_triangle(sphere, a, b, place_point(sphere, &solid, lateral, face, i, j));
                if (i + j + 1 < lateral)
                    add_triangle(sphere, a, b,
                                 place_point(sphere, &solid, lateral, face, i + 1, j + 1));
            }
}

// Cuts the prism over a triangle into three macros. Each side's diagonal rises from its lower point
// to its higher one, so neighbouring prisms agree on it.
static void add_prism(Mesh *mesh, const UnitSphere *sphere, int triangle, int layer, int layers)
{
    // 0 to 2 lie below, and 3 to 5 above them.
    static const int CUT[3][4] = {{0, 1, 2, 5}, {0, 1, 4, 5}, {0, 3, 4, 5}};
    const int first = 3 * (triangle * layers + layer);
    for (int m = 0; m < 3; m++)
        for (int v = 0; v < 4; v++)
            mesh->macros[first + m][v] = (layer + CUT[m][v] / 3) * sphere->point_count +
                                         sphere->triangles[triangle][CUT[m][v] % 3];
    if (layer == 0)
        LIST_PUSH(mesh->tagged_faces, (TaggedFace){first, 3, INNER});
    if (layer == layers - 1)
        LIST_PUSH(mesh->tagged_faces, (TaggedFace){first + 2, 0, OUTER});
}

double shell_aspect(double inner_radius, double outer_radius)
{
    return atan(2) * (inner_radius + outer_radius) / 2 / (outer_radius - inner_radius);
}

static Status check_size(double macro_count)
{
    REQUIRE(macro_count <= MAX_MACROS,
            "this shell has %.0f macros, and the limit is %d; use a higher --level instead",
            macro_count, MAX_MACROS);
    return STATUS_OK;
}

Status shell_extrude(const UnitSphere *sphere, double inner_radius, double outer_radius, int layers,
                     Mesh **shell)
{
    TRY(check_size(3.0 * sphere->triangle_count * layers));
    OWNED(mesh)
    Mesh *mesh =
        mesh_create(sphere->point_count * (layers + 1), 3 * sphere->triangle_count * layers);
    for (int layer = 0; layer <= layers; layer++) {
        const double t = (double)layer / layers, radius = (1 - t) * inner_radius + t * outer_radius;
        for (int p = 0; p < sphere->point_count; p++)
            mesh->vertices[layer * sphere->point_count + p] = vec3_scale(radius, sphere->points[p]);
    }
    for (int triangle = 0; triangle < sphere->triangle_count; triangle++)
        for (int layer = 0; layer < layers; layer++)
            add_prism(mesh, sphere, triangle, layer, layers);
    mesh_add_label(mesh, LABEL_BOUNDARY, INNER, "inner");
    mesh_add_label(mesh, LABEL_BOUNDARY, OUTER, "outer");

    TRY(mesh_connect(mesh));
    mesh_order_vertices(mesh);
    *shell = TAKE(mesh);
    return STATUS_OK;
}

Status shell_create(double inner_radius, double outer_radius, int lateral, int layers, Mesh **shell)
{
    if (!(inner_radius > 0 && inner_radius < outer_radius && lateral > 0 && layers > 0))
        return FAIL(STATUS_BAD_USAGE,
                    "a shell needs 0 < inner radius < outer radius and at least one cell each way, "
                    "not radii %g and %g with %d x %d cells",
                    inner_radius, outer_radius, lateral, layers);
    TRY(check_size(3.0 * FACES * lateral * lateral * layers));

    const int triangle_count = FACES * lateral * lateral, point_count = triangle_count / 2 + 2;
    SCOPED Vec3 *points = NEW(Vec3, point_count);
    SCOPED int(*triangles)[3] = NEW(int[3], triangle_count);
    UnitSphere sphere = {point_count, 0, points, triangles};
    triangulate(&sphere, lateral);
    return shell_extrude(&sphere, inner_radius, outer_radius, layers, shell);
}
