// The shell, the surface that depth starts from, and element quality.
#include "unit.h"

#include "geometry/quality.h"
#include "geometry/surface.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"

static void assert_neighbours_are_current(Mesh *mesh)
{
    SCOPED int(*before)[4] =
        memory_copy(mesh->neighbours, (size_t)mesh->macro_count, sizeof *before);
    assert_ok(mesh_connect(mesh));
    assert_memory_equal(before, mesh->neighbours, mesh->macro_count * sizeof *before);
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        const TaggedFace tagged = mesh->tagged_faces.items[f];
        assert_int_equal(mesh->neighbours[tagged.macro][tagged.face], NO_NEIGHBOUR);
    }
}

static void shells_conform_and_are_bounded_by_two_spheres(void **state)
{
    for (int lateral = 1; lateral <= 5; lateral++) {
        const int layers = 1 + lateral % 3;
        OWNED(mesh) Mesh *shell = NULL;
        assert_ok(shell_create(0.55, 1, lateral, layers, &shell));
        assert_int_equal(shell->macro_count, 60 * lateral * lateral * layers);
        assert_neighbours_are_current(shell);
        assert_int_equal(mesh_count_duplicate_vertices(shell, &(Vec3){{0}}), 0);

        int open_faces = 0, inner = 0;
        for (int side = 0; side < 4 * shell->macro_count; side++)
            open_faces += shell->neighbours[side / 4][side % 4] == NO_NEIGHBOUR;
        assert_int_equal(open_faces, 40 * lateral * lateral);
        assert_int_equal(shell->tagged_faces.count, open_faces);
        assert_ok(mesh_find_tag(shell, LABEL_BOUNDARY, "inner", &inner));
        for (int f = 0; f < open_faces; f++) {
            const TaggedFace tagged = shell->tagged_faces.items[f];
            int vertices[3];
            mesh_face_vertices(shell, tagged.macro, tagged.face, vertices);
            for (int v = 0; v < 3; v++)
                assert_near(vec3_norm(shell->vertices[vertices[v]]), tagged.tag == inner ? 0.55 : 1,
                            1e-15);
        }
        const double missing = 1 - mesh_volume(shell) / (4 * M_PI / 3 * (1 - pow(0.55, 3)));
        assert_near(missing * lateral * lateral, 0.48, 0.09);
        assert_true(mesh_surface(shell).spherical);
        assert_near(mesh_surface(shell).level, 1, 1e-15);
    }
    assert_refused(shell_create(2, 1, 1, 1, NULL), "inner radius < outer radius");
    assert_refused(shell_create(1, 2, 100000, 100000, NULL), "limit");
}

static void a_cube_has_the_known_quality_and_a_flat_top(void **state)
{
    OWNED(mesh) Mesh *cube = NULL;
    assert_ok(box_create((int[]){1, 1, 1}, (Vec3){{2, 2, 2}}, &cube));
    const MeshQuality quality = mesh_quality(cube);
    assert_near(quality.worst, 1.2 * cbrt(0.25), 1e-14);
    assert_near(quality.mean, quality.worst, 1e-14);
    assert_near(quality.worst_refined, quality.worst, 1e-14);
    assert_near(quality.smallest_angle, 45, 1e-12);
    assert_near(quality.largest_angle, 90, 1e-12);
    assert_near(quality.shortest_edge, 2, 0);
    assert_near(quality.longest_edge, sqrt(12), 1e-15);

    // Around the origin, all its vertices lie on one sphere.
    for (int v = 0; v < cube->vertex_count; v++)
        cube->vertices[v] = vec3_sub(cube->vertices[v], (Vec3){{1, 1, 1}});
    assert_false(mesh_surface(cube).spherical);
    assert_near(mesh_surface(cube).level, 1, 0);
}

static double worst_grandchild(const Tetrahedron *macro)
{
    double worst = 1;
    for (int e = 0; e < descendant_count(2); e++) {
        Tetrahedron element = tetrahedron_descendant(macro, 2, e);
        const Mesh alone = {4, 1, element.vertex, (int[][4]){{0, 1, 2, 3}}, .regions = NULL};
        worst = fmin(worst, mesh_quality(&alone).worst);
    }
    return worst;
}

static void no_vertex_order_beats_the_chosen_one(void **state)
{
    OWNED(mesh) Mesh *mesh = random_mesh(2, 11);
    mesh_order_vertices(mesh);
    assert_neighbours_are_current(mesh);
    double worst = 1;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const double chosen = worst_grandchild(&macro);
        worst = fmin(worst, chosen);
        for (int order = 0; order < 256; order++) {
            Tetrahedron other;
            int used = 0;
            for (int v = 0; v < 4; v++) {
                other.vertex[v] = macro.vertex[order >> 2 * v & 3];
                used |= 1 << (order >> 2 * v & 3);
            }
            assert_true(used != 15 || worst_grandchild(&other) < chosen + 1e-9);
        }
    }
    assert_near(mesh_quality(mesh).worst_refined, worst, 1e-12);
}

static void a_macro_adds_to_the_stretch_by_its_volume(void **state)
{
    // A cube's tetrahedron, and a flat one with a billionth of its volume.
    Vec3 vertices[] = {{{0, 0, 0}},    {{1, 0, 0}},       {{1, 1, 0}},           {{1, 1, 1}},
                       {{2e-3, 0, 0}}, {{2e-3, 2e-3, 0}}, {{2e-3, 2e-3, 2.5e-4}}};
    const Mesh mesh = {LENGTH(vertices), 2, vertices, (int[][4]){{0, 1, 2, 3}, {0, 4, 5, 6}},
                       .regions = NULL};
    const Tetrahedron flat = mesh_macro(&mesh, 1);
    assert_true(tetrahedron_stretch(&flat) > BAD_STRETCH);
    assert_near(quality_stretch(&mesh), 1, 1e-6);
}

static void near_duplicates_are_found_wherever_they_lie(void **state)
{
    enum { PAIRS = 500 };
    OWNED(mesh) Mesh *cloud = mesh_create(2 * PAIRS, 0);
    uint64_t seed = 2;
    for (int v = 0; v < PAIRS; v++)
        for (int a = 0; a < 3; a++) {
            cloud->vertices[v].c[a] = 1e6 * random_uniform(&seed);
            cloud->vertices[PAIRS + v].c[a] = cloud->vertices[v].c[a] + (v % 2 ? 1e-2 : 1);
        }
    Vec3 example;
    assert_int_equal(mesh_count_duplicate_vertices(cloud, &example), PAIRS / 2);
    assert_memory_equal(&example, &cloud->vertices[PAIRS + 1], sizeof example);
}

UNIT_MAIN(cmocka_unit_test(shells_conform_and_are_bounded_by_two_spheres),
          cmocka_unit_test(a_cube_has_the_known_quality_and_a_flat_top),
          cmocka_unit_test(no_vertex_order_beats_the_chosen_one),
          cmocka_unit_test(a_macro_adds_to_the_stretch_by_its_volume),
          cmocka_unit_test(near_duplicates_are_found_wherever_they_lie))
