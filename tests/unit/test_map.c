// The map from a macro to space: a true shell, and quadratic macros.
#include "geometry/map.h"
#include "geometry/quadratic_map.h"
#include "geometry/surface.h"
#include "mesh/lattice.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"
#include "scene.h"
#include "unit.h"

static const double INTERFACES[] = {1.97, 1.3, 1.99};

static Mesh *curved_shell(int lateral, int layers, int level)
{
    Mesh *mesh = NULL;
    assert_ok(shell_create(1, 2, lateral, layers, &mesh));
    assert_ok(map_curve_shell(mesh, INTERFACES, LENGTH(INTERFACES)));
    assert_ok(map_fit_level(mesh, level));
    return mesh;
}

static Vec3 random_point(const Tetrahedron *shape, int without_vertex, uint64_t *seed)
{
    double weights[4], sum = 0;
    for (int v = 0; v < 4; v++)
        sum += weights[v] = v == without_vertex ? 0 : random_uniform(seed);
    return vec3_scale(1 / sum, tetrahedron_point(shape, weights));
}

static void it_is_continuous_and_has_an_inverse(void **state)
{
    OWNED(mesh) Mesh *mesh = curved_shell(2, 2, 3);
    uint64_t seed = 1;
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        const Tetrahedron shape = mesh_macro(mesh, side / 4);
        const Map map = map_of(mesh, side / 4);
        const Vec3 straight = random_point(&shape, side % 4, &seed), at = map_point(&map, straight);
        assert_near(vec3_norm(vec3_sub(map_invert(&map, at), straight)), 0, 1e-12);
        const int other = mesh->neighbours[side / 4][side % 4];
        if (other == NO_NEIGHBOUR) {
            assert_near(vec3_dot(map_normal(&map, side % 4, at), at), vec3_norm(at) > 1.5 ? 2 : -1,
                        1e-14);
        } else {
            const Map beyond = map_of(mesh, other / 4);
            assert_near(vec3_norm(vec3_sub(map_point(&beyond, straight), at)), 0, 1e-13);
        }
    }
}

static void no_pressure_element_crosses_an_interface(void **state)
{
    for (int trial = 0; trial < 4; trial++) {
        const int level = trial == 0 ? 4 : 3;
        OWNED(mesh) Mesh *mesh = curved_shell(trial == 1 ? 3 : 1, 1 + trial / 2 * trial, level);
        for (int64_t e = 0, count = descendant_count(level - 1); e < count * mesh->macro_count;
             e++) {
            const Tetrahedron macro = mesh_macro(mesh, (int)(e / count));
            const Map map = map_of(mesh, (int)(e / count));
            const Tetrahedron straight = tetrahedron_descendant(&macro, level - 1, e % count);
            const Tetrahedron element = map_element(&map, &straight);
            for (int i = 0; i < LENGTH(INTERFACES); i++) {
                int below = 0, above = 0;
                for (int v = 0; v < 4; v++) {
                    below += vec3_norm(element.vertex[v]) < INTERFACES[i] - 1e-12;
                    above += vec3_norm(element.vertex[v]) > INTERFACES[i] + 1e-12;
                }
                assert_true((below > 0) != (above > 0));
            }
        }
    }
}

static void a_thin_lid_gets_a_thin_cell_where_spheres_are_many(void **state)
{
    for (int level = 4; level <= 6; level++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(shell_create(1, 2, 1, 2, &mesh));
        assert_ok(map_curve_shell(mesh, &(double){1.94}, 1));
        assert_ok(map_fit_level(mesh, level));
        const Map map = map_of(mesh, 0);
        double above = INFINITY;
        for (int sphere = 0; sphere <= 1 << level; sphere++) {
            const Vec3 straight = vec3_scale(1 + ldexp(sphere, -level), vec3_unit(map.origin));
            const double radius = vec3_norm(map_point(&map, straight));
            above = radius > 1.94 + 1e-9 ? fmin(above, radius) : above;
        }
        assert_near(above, level == 4 ? 2 : 1.95, 1e-12);
    }
}

// In no direction does a point lie beyond all corners.
static void check_hulls(const Mesh *mesh)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 20000; trial++) {
        const Tetrahedron macro = mesh_macro(mesh, trial % mesh->macro_count);
        const Map map = map_of(mesh, trial % mesh->macro_count);
        const Tetrahedron part = tetrahedron_descendant(&macro, trial % 3, trial / 7 % 64);
        const Hull hull = map_hull(&map, &part);
        const Vec3 at = map_point(&map, random_point(&part, trial / 3 % 5, &seed));
        const Vec3 direction =
            vec3_step(at, 2 * random_uniform(&seed) - 2, random_point(&macro, -1, &seed));
        double furthest = -INFINITY;
        for (int c = 0; c < hull.count; c++)
            furthest = fmax(furthest, vec3_dot(vec3_sub(hull.corner[c], at), direction));
        assert_true(furthest > -1e-12);
    }
}

static void a_hull_holds_its_mapped_element(void **state)
{
    OWNED(mesh) Mesh *shell = curved_shell(1, 1, 3);
    check_hulls(shell);
    OWNED(mesh) Mesh *hill = scene_hill_mesh();
    check_hulls(hill);
}

static void a_hill_has_its_shape_its_normals_and_its_depth(void **state)
{
    OWNED(mesh) Mesh *mesh = scene_hill_mesh();
    OWNED(depth) Depth *depth = depth_create(mesh);
    assert_near(map_volume(mesh), 1 + HILL / 6, 1e-14);
    assert_true(mesh_count_curved(mesh) <= mesh->macro_count / 2);
    uint64_t seed = 3;
    int on_top = 0;
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        const Tetrahedron shape = mesh_macro(mesh, side / 4);
        const Map map = map_of(mesh, side / 4);
        const Vec3 straight = random_point(&shape, side % 4, &seed), at = map_point(&map, straight);
        assert_near(vec3_norm(vec3_sub(map_invert(&map, at), straight)), 0, 1e-12);
        const double x = at.c[0], below_top = 1 + HILL * x * (1 - x) - at.c[2];
        assert_near(depth_at(depth, at), below_top, 1e-3);
        const int other = mesh->neighbours[side / 4][side % 4];
        if (other != NO_NEIGHBOUR) {
            const Map beyond = map_of(mesh, other / 4);
            assert_near(vec3_norm(vec3_sub(map_point(&beyond, straight), at)), 0, 1e-13);
        } else if (map_wall_is_curved(&map, side % 4)) {
            const Vec3 up = vec3_unit((Vec3){{HILL * (2 * x - 1), 0, 1}});
            assert_near(below_top, 0, 1e-14);
            assert_near(vec3_norm(vec3_sub(map_normal(&map, side % 4, at), up)), 0, 5e-3);
            on_top++;
        }
    }
    assert_int_equal(on_top, 8);
}

// Judged by the volumes of small elements. Some macros fold along an edge but at no vertex.
static void exactly_the_tangled_macros_are_refused(void **state)
{
    uint64_t seed = 4;
    int counts[2] = {0};
    for (int trial = 0; trial < 300; trial++) {
        OWNED(mesh) Mesh *mesh = mesh_create(4, 1);
        for (int v = 0; v < 4; v++) {
            mesh->vertices[v] = (Vec3){{v == 1, v == 2, v == 3}};
            mesh->macros[0][v] = v;
        }
        assert_ok(mesh_connect(mesh));
        SCOPED CurvedEdges edges = {0};
        for (int e = 0; e < TETRAHEDRON_EDGES; e++) {
            const int *ends = EDGE_ENDS[e];
            Vec3 middle = vec3_middle(mesh->vertices[ends[0]], mesh->vertices[ends[1]]);
            for (int c = 0; c < 3; c++)
                middle.c[c] += 0.3 * (random_uniform(&seed) - 0.5);
            LIST_PUSH(edges, (CurvedEdge){{ends[0], ends[1]}, middle});
        }
        const bool refused = quadratic_map_create(mesh, edges) != STATUS_OK;
        const Tetrahedron shape = mesh_macro(mesh, 0);
        const Map map = map_of(mesh, 0);
        double least = INFINITY;
        for (LatticePoint p = {0}; p.i <= 8; lattice_advance(&p)) {
            Tetrahedron small;
            for (int v = 0; v < 4; v++)
                small.vertex[v] = vec3_step(lattice_position(&shape, 3, p), 1e-4, shape.vertex[v]);
            const Tetrahedron element = map_element(&map, &small);
            least = fmin(least, tetrahedron_signed_volume(&element) / tetrahedron_volume(&small));
        }
        assert_true(refused ? least < 0.02 : least > -1e-3);
        counts[refused]++;
    }
    assert_true(counts[0] > 30 && counts[1] > 30);
}

static void what_cannot_be_curved_is_refused(void **state)
{
    OWNED(mesh) Mesh *box = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{1, 1, 1}}, &box));
    assert_refused(map_curve_shell(box, NULL, 0), "shell");
    OWNED(mesh) Mesh *shell = curved_shell(1, 1, 3);
    assert_refused(map_fit_level(shell, 2), "higher --level");
}

UNIT_MAIN(cmocka_unit_test(it_is_continuous_and_has_an_inverse),
          cmocka_unit_test(no_pressure_element_crosses_an_interface),
          cmocka_unit_test(a_thin_lid_gets_a_thin_cell_where_spheres_are_many),
          cmocka_unit_test(a_hull_holds_its_mapped_element),
          cmocka_unit_test(a_hill_has_its_shape_its_normals_and_its_depth),
          cmocka_unit_test(exactly_the_tangled_macros_are_refused),
          cmocka_unit_test(what_cannot_be_curved_is_refused))
