// The map from a macro to a true shell.
#include "mesh/box.h"
#include "mesh/lattice.h"
#include "mesh/map.h"
#include "mesh/shell.h"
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

// In no direction does a point lie beyond all corners.
static void a_hull_holds_its_mapped_element(void **state)
{
    OWNED(mesh) Mesh *mesh = curved_shell(1, 1, 3);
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
          cmocka_unit_test(a_hull_holds_its_mapped_element),
          cmocka_unit_test(what_cannot_be_curved_is_refused))
