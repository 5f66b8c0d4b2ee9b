#include "scene.h"

#include "geometry/quadratic_map.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"
#include "unit.h"

static void evaluate_rough(Function *self, const Points *points, double *values)
{
    for (int p = 0; p < points->count; p++) {
        const double phase = 731 * points->x[p] + 417 * points->y[p] + 929 * points->z[p];
        values[p] = points->region > 0 ? 30.0 * points->region : pow(1e3, sin(phase));
    }
}

static Viscosity *sample(const Tiers *tiers)
{
    Viscosity *viscosity = NULL;
    assert_ok(viscosity_sample(tiers, &(Function){.evaluate = evaluate_rough}, EVALUATION_GEOMETRIC,
                               NULL, &viscosity));
    return viscosity;
}

static Mesh *curved_mesh(int level)
{
    Mesh *mesh = NULL;
    assert_ok(shell_create(0.5, 1, 1, 1, &mesh));
    assert_ok(map_curve_shell(mesh, &(double){0.87}, level > 1));
    assert_ok(map_fit_level(mesh, level));
    return mesh;
}

static Vec3 onto_hill(Vec3 point)
{
    const double x = point.c[0], z = point.c[2];
    point.c[2] += HILL * x * (1 - x) * fmax(0, 2 * z - 1);
    return point;
}

Mesh *scene_hill_mesh(void)
{
    Mesh *mesh = NULL;
    assert_ok(box_create((int[]){2, 2, 2}, (Vec3){{1, 1, 1}}, &mesh));
    SCOPED CurvedEdges edges = {0};
    for (int m = 0; m < mesh->macro_count; m++)
        for (int e = 0; e < TETRAHEDRON_EDGES; e++) {
            const int a = mesh->macros[m][EDGE_ENDS[e][0]], b = mesh->macros[m][EDGE_ENDS[e][1]];
            const Vec3 middle = onto_hill(vec3_middle(mesh->vertices[a], mesh->vertices[b]));
            LIST_PUSH(edges, (CurvedEdge){{MIN(a, b), MAX(a, b)}, middle});
        }
    for (int v = 0; v < mesh->vertex_count; v++)
        mesh->vertices[v] = onto_hill(mesh->vertices[v]);
    assert_ok(quadratic_map_create(mesh, edges));
    return mesh;
}

// The references have the unit of length 1, which layouts must know from the start.
static Hierarchy *hierarchy_in_unit_length(const Mesh *mesh, const uint64_t *variation, int level,
                                           int depth)
{
    TierShape shapes[MAX_LEVEL + 1];
    for (int l = depth; l <= level; l++)
        shapes[l] = (TierShape){depth, parallel_size()};
    Hierarchy *grids = NULL;
    assert_ok(hierarchy_create(mesh, variation, level, depth, shapes, &grids));
    grids->domains[level]->length = 1;
    for (int l = depth; l <= level; l++) {
        layout_destroy(grids->layouts[l]);
        assert_ok(layout_create(grids->domains[l], l, &grids->layouts[l]));
        grids->restricted[l] = l < level ? grids->layouts[l] : NULL;
    }
    return grids;
}

static Tiers *all_macros(const Mesh *mesh, int level)
{
    Shards *shards = NEW(Shards, 1);
    *shards = (Shards){mesh, .count = mesh->macro_count, .numbers = NEW(int, mesh->macro_count)};
    for (int m = 0; m < mesh->macro_count; m++)
        shards->numbers[m] = m;
    Tiers *tiers = NEW(Tiers, 1);
    tiers->level = level;
    for (int l = 0; l <= level; l++)
        tiers->shards[l] = shards;
    return tiers;
}

Scene *scene_create(int cells, int level, int depth, uint64_t seed)
{
    Scene *scene = NEW(Scene, 1);
    scene->level = level;
    Mesh *mesh = scene->mesh = cells == CURVED_SHELL  ? curved_mesh(level)
                               : cells == CURVED_HILL ? scene_hill_mesh()
                                                      : random_mesh(cells, seed);
    SCOPED uint64_t *variation = NEW(uint64_t, mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++) {
        mesh->regions[m] = m == 0 || random_uniform(&seed) < 0.3 ? 0 : m;
        variation[m] = mesh->regions[m] > 0 ? 0 : UINT64_MAX;
    }
    scene->hierarchy = hierarchy_in_unit_length(mesh, variation, level, depth);
    scene->domain = scene->hierarchy->domains[level];
    for (int l = depth; l <= level; l++) {
        scene->layouts[l] = scene->hierarchy->layouts[l];
        scene->references[l] = reference_create(mesh, l);
    }
    scene->all_macros = all_macros(mesh, level);
    scene->whole = sample(scene->all_macros);
    scene->local = sample(scene->hierarchy->tiers);
    return scene;
}

void scene_destroy(Scene *scene)
{
    for (int l = scene->domain->depth; l <= scene->level; l++)
        reference_destroy(scene->references[l]);
    viscosity_destroy(scene->whole);
    viscosity_destroy(scene->local);
    tiers_destroy(scene->all_macros);
    hierarchy_destroy(scene->hierarchy);
    mesh_destroy(scene->mesh);
    memory_free(scene);
}

Galerkin *scene_galerkin(const Scene *scene, int period, Storage storage)
{
    SCOPED bool *marked = NEW(bool, scene->mesh->macro_count);
    for (int m = 0; m < scene->mesh->macro_count; m++)
        marked[m] = m % period == 0;
    return galerkin_form(scene->local, marked, storage);
}

void for_all_kernels(void (*check)(const Scene *scene, Precision precision, double tolerance))
{
    const struct {
        int cells, level, depth;
    } shapes[] = {{2, 3, 0},
                  {1, 4, 1},
                  {2, 2, 1},
                  {1, 1, 0},
                  {CURVED_SHELL, 3, 0},
                  {CURVED_SHELL, 2, 1},
                  {CURVED_HILL, 3, 0}};
    for (int s = 0; s < LENGTH(shapes); s++) {
        OWNED(scene)
        Scene *scene = scene_create(shapes[s].cells, shapes[s].level, shapes[s].depth, 11 + s);
        for (Simd simd = 0; simd < SIMD_COUNT; simd++) {
            if (!simd_available(simd))
                continue;
            assert_ok(simd_select(simd));
            check(scene, PRECISION_DOUBLE, 1e-12);
            check(scene, PRECISION_SINGLE, 1e-5);
        }
    }
}
