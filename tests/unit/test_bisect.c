// Local refinement: it conforms, keeps its quality, and changes nothing but the macros.
#include "geometry/map.h"
#include "geometry/quality.h"
#include "mesh/lattice.h"
#include "meshgen/bisect.h"
#include "meshgen/box.h"
#include "meshgen/columns.h"
#include "meshgen/shell.h"
#include "scene.h"
#include "unit.h"

// Marks the macros that hold a point, and a share of the others.
static void bisect(Mesh **mesh, Vec3 point, double share, uint64_t *seed)
{
    OWNED(mesh) Mesh *coarse = *mesh;
    SCOPED bool *marked = NEW(bool, coarse->macro_count);
    int count = 0;
    for (int m = 0; m < coarse->macro_count; m++) {
        const Tetrahedron shape = mesh_macro(coarse, m);
        double l[4];
        tetrahedron_barycentric(&shape, point, l);
        marked[m] = fmin(fmin(l[0], l[1]), fmin(l[2], l[3])) >= 0 || random_uniform(seed) < share;
        count += marked[m];
    }
    assert_ok(mesh_bisect(coarse, marked, mesh));
    assert_true(count > 0 && (*mesh)->macro_count >= coarse->macro_count + count);
}

// A hanging vertex would leave faces without a neighbour, which add to it.
static double boundary_area(const Mesh *mesh)
{
    double area = 0;
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        const Tetrahedron shape = mesh_macro(mesh, side / 4);
        if (mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR)
            area += vec3_norm(tetrahedron_face_area(&shape, side % 4));
    }
    return area;
}

static void many_rounds_conform_and_keep_their_quality(void **state)
{
    for (uint64_t seed = 1; seed <= 3; seed++) {
        OWNED(mesh) Mesh *mesh = random_mesh(3, seed);
        const double before = mesh_quality(mesh).worst;
        uint64_t marks = seed;
        for (int round = 0; round < 40; round++) {
            bisect(&mesh, (Vec3){{0.41, 0.57, 0.33}}, round < 4 ? 0.1 : 0, &marks);
            assert_true(mesh_quality(mesh).worst > 0.4 * before);
        }
        assert_true(mesh_quality(mesh).shortest_edge < 1e-3);
        assert_near(boundary_area(mesh), 6, 1e-12);
        assert_near(mesh_volume(mesh), 1, 1e-12);
    }
}

static void a_box_keeps_its_tags_regions_and_shapes(void **state)
{
    OWNED(mesh) Mesh *mesh = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{0.7, 0.7, 0.7}}, &mesh));
    const double centre[4] = {0.25, 0.25, 0.25, 0.25};
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron shape = mesh_macro(mesh, m);
        mesh->regions[m] = 1 + (tetrahedron_point(&shape, centre).c[2] > 0.35);
    }
    uint64_t seed = 1;
    for (int round = 0; round < 9; round++)
        bisect(&mesh, (Vec3){{0.01, 0.3, 0.68}}, 0.05, &seed);
    assert_true(mesh_quality(mesh).worst > 0.75);
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron shape = mesh_macro(mesh, m);
        assert_int_equal(mesh->regions[m], 1 + (tetrahedron_point(&shape, centre).c[2] > 0.35));
    }
    double outwards[6] = {0}; // the tags 1 to 6 face -x, +x, -y and so on
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        const TaggedFace face = mesh->tagged_faces.items[f];
        const Tetrahedron shape = mesh_macro(mesh, face.macro);
        assert_int_equal(mesh->neighbours[face.macro][face.face], NO_NEIGHBOUR);
        outwards[face.tag - 1] += tetrahedron_face_area(&shape, face.face).c[(face.tag - 1) / 2];
    }
    for (int wall = 0; wall < 6; wall++)
        assert_near(outwards[wall], wall % 2 ? 0.49 : -0.49, 1e-12);
    assert_string_equal(mesh_tag_name(mesh, LABEL_BOUNDARY, 6), "top");
}

// Of the elements between the mapped nodes. None may be turned over.
static double volume_on_level(const Mesh *mesh, int level)
{
    double volume = 0;
    for (int m = 0; m < mesh->macro_count; m++) {
        const Tetrahedron macro = mesh_macro(mesh, m);
        const Map map = map_of(mesh, m);
        for (int64_t e = 0; e < descendant_count(level); e++) {
            const Tetrahedron straight = tetrahedron_descendant(&macro, level, e);
            const Tetrahedron element = map_element(&map, &straight);
            assert_true(tetrahedron_signed_volume(&element) * tetrahedron_signed_volume(&straight) >
                        0);
            volume += tetrahedron_volume(&element);
        }
    }
    return volume;
}

static void a_shell_stays_one_however_thin_its_layers(void **state)
{
    for (int lateral = 1; lateral <= 2; lateral++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(shell_create(1, 2, lateral, 2, &mesh));
        assert_ok(map_curve_shell(mesh, (double[]){1.7, 1.96}, 2));
        uint64_t seed = 1;
        for (int round = 0; round < 2 * lateral; round++) {
            bisect(&mesh, (Vec3){{0}}, 0.15, &seed);
            assert_ok(map_fit_level(mesh, 2));
        }
        assert_int_equal(mesh->curvature.interfaces.count, 2);
        assert_near(volume_on_level(mesh, 2), 4 * M_PI / 3 * 7, 0.3);
    }
}

static void assert_no_element_crosses(const Mesh *mesh, int level, double radius)
{
    const int64_t count = descendant_count(level);
    for (int64_t e = 0; e < count * mesh->macro_count; e++) {
        const Tetrahedron macro = mesh_macro(mesh, (int)(e / count));
        const Tetrahedron straight = tetrahedron_descendant(&macro, level, e % count);
        const Map map = map_of(mesh, (int)(e / count));
        bool below = false, above = false;
        for (int v = 0; v < 4; v++) {
            const double height = vec3_norm(map_point(&map, straight.vertex[v])) - radius;
            below |= height < -1e-12;
            above |= height > 1e-12;
        }
        assert_false(below && above);
    }
}

static void columns_keep_a_shells_interfaces(void **state)
{
    for (int lateral = 1; lateral <= 2; lateral++) {
        OWNED(mesh) Mesh *mesh = NULL;
        assert_ok(shell_create(1, 2, lateral, 1, &mesh));
        assert_ok(map_curve_shell(mesh, (double[]){1.7, 1.96}, 2));
        for (int round = 0; round < 5; round++) {
            assert_true(columns_are_needed(mesh));
            SCOPED bool *marked = NEW(bool, mesh->macro_count);
            marked[1] = true;
            OWNED(mesh) Mesh *coarse = TAKE(mesh);
            assert_ok(columns_bisect(coarse, marked, &mesh));
            assert_true(mesh->macro_count > coarse->macro_count);
        }
        assert_in_range(mesh->curvature.layers, 2, 4);
        assert_in_range(mesh->macro_count / mesh->curvature.layers, 1,
                        60 * lateral * lateral + 200);
        assert_true(mesh_quality(mesh).worst_refined > 0.25);
        assert_ok(map_fit_level(mesh, 3));
        assert_near(volume_on_level(mesh, 2), 4 * M_PI / 3 * 7, 1.0 / lateral);
        assert_no_element_crosses(mesh, 2, 1.7);
        assert_no_element_crosses(mesh, 2, 1.96);
    }
}

static void a_quadratic_mesh_keeps_its_shape_and_its_flat_macros(void **state)
{
    OWNED(mesh) Mesh *mesh = scene_hill_mesh();
    uint64_t seed = 1;
    for (int round = 0; round < 6; round++)
        bisect(&mesh, (Vec3){{0.3, 0.4, 0.9}}, 0.2, &seed);
    assert_near(map_volume(mesh), 1 + HILL / 6, 1e-9);
    assert_near(volume_on_level(mesh, 2), 1 + HILL / 6, 1e-3);
    assert_in_range(mesh_count_curved(mesh), 1, mesh->macro_count * 3 / 4);
}

UNIT_MAIN(cmocka_unit_test(many_rounds_conform_and_keep_their_quality),
          cmocka_unit_test(a_box_keeps_its_tags_regions_and_shapes),
          cmocka_unit_test(a_shell_stays_one_however_thin_its_layers),
          cmocka_unit_test(columns_keep_a_shells_interfaces),
          cmocka_unit_test(a_quadratic_mesh_keeps_its_shape_and_its_flat_macros))
