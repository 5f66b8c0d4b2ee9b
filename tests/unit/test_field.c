// Layouts, the exchange, grid transfers and long arrays. For several ranks too.
#include "field/gather.h"
#include "field/packing.h"
#include "field/sample.h"
#include "meshgen/box.h"
#include "operator/mass.h"
#include "partition/rebalance.h"
#include "scene.h"
#include "unit.h"

static double sum_of_squares(const double *x, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * x[i];
    return sum;
}

static void check_exchange(const Scene *scene, Precision precision, double tolerance)
{
    const Reference *reference = scene->references[scene->level];
    const Layout *layout = scene->layouts[scene->level];
    assert_int_equal(layout->global_node_count, reference->node_count);
    for (int components = 1; components <= 3; components += 2) {
        SCOPED double *x = reference_random(reference, components, 1);
        SCOPED_FIELD Field field = reference_field(reference, x, layout, components, precision);
        const double square = sum_of_squares(x, components * reference->node_count);
        field_keep_owners(field);
        field_make_owned(field);
        assert_near(field_dot(field, field), square, tolerance * square);
        field_make_consistent(field);
        assert_near(reference_error(reference, x, field), 0, tolerance);

        // Whatever the parts, all copies of the sum are the same number.
        SCOPED_FIELD Field sum = field_like(field), spread = field_like(field);
        field_weigh(sum, 1, field, field);
        array_assign(field.array, 1, sum.array);
        array_randomise(sum.array, field.array);
        field_make_consistent(sum);
        array_assign(spread.array, 1, sum.array);
        field_keep_owners(spread);
        field_make_consistent(spread);
        array_update(spread.array, 1, -1, sum.array);
        assert_true(array_norm(sum.array) > 0 && array_norm(spread.array) == 0);
    }
}

static void exchange_sums_each_node_once(void **state)
{
    for_all_kernels(check_exchange);
}

static void check_packing(const Scene *scene, Precision precision, double tolerance)
{
    const Reference *reference = scene->references[scene->level];
    const Layout *layout = scene->layouts[scene->level];
    assert_int_equal(parallel_sum(layout->owned_count), reference->node_count);
    for (int components = 1; components <= 3; components += 2) {
        SCOPED double *x = reference_random(reference, components, 4);
        SCOPED_FIELD Field field = reference_field(reference, x, layout, components, precision);
        const double square = sum_of_squares(x, components * reference->node_count);
        const Array packed = array_slice(field.array, 0, packing_length(layout, components));
        packing_pack(field, packed);
        assert_near(pow(array_norm(packed), 2), square, tolerance * square);
        packing_unpack(packed, field);
        field_make_consistent(field);
        assert_near(reference_error(reference, x, field), 0, tolerance);
    }
}

static void a_field_packs_and_unpacks_in_place(void **state)
{
    for_all_kernels(check_packing);
}

// A box has six shapes, so the shapes and the seams are few where the random meshes have many.
static void patches_of_one_shape_share_batches_and_seams(void **state)
{
    OWNED(mesh) Mesh *box = NULL;
    OWNED(shards) Shards *shards = NULL;
    assert_ok(box_create((int[]){16, 6, 4}, (Vec3){{1.6, 0.6, 0.4}}, &box));
    assert_ok(partition_mesh(box, NULL, 0, parallel_size(), &shards));
    OWNED(domain) Domain *domain = domain_create(shards, NULL);
    OWNED(layout) Layout *layout = NULL;
    assert_ok(layout_create(domain, 2, &layout));
    // A batch on the rim cannot follow the order of the inner ones.
    assert_in_range(domain->seams->all.count, 1, domain->patch_count / 3 + domain->rim_batch_count);

    SCOPED_FIELD Field mass = mass_lumped(layout), owned = field_like(mass);
    field_make_consistent(mass);
    array_assign(owned.array, 1, mass.array);
    field_keep_owners(owned);
    double volume = 0;
    FOR_EACH_NODE (layout, patch, p) {
        const int copy = layout_copy(layout, patch, p);
        const Vec3 at = layout_position(layout, patch, p);
        volume += field_get(owned, copy, 0);
        if (fabs(at.c[0] - 0.8) < 0.79 && fabs(at.c[1] - 0.3) < 0.29 && fabs(at.c[2] - 0.2) < 0.19)
            assert_near(field_get(mass, copy, 0), 1.0 / (16 * 6 * 4 * 64), 1e-15);
    }
    assert_near(parallel_sum(volume), 1, 1e-12);
}

static void check_transfers(const Scene *scene, Precision precision, double tolerance)
{
    const int l = scene->level;
    const Reference *fine = scene->references[l], *coarse = scene->references[l - 1];
    for (int components = 1; components <= 3; components += 2) {
        SCOPED double *x = reference_random(coarse, components, 2),
                      *r = reference_random(fine, components, 3);
        SCOPED_FIELD Field low =
            reference_field(coarse, x, scene->layouts[l - 1], components, precision);
        SCOPED_FIELD Field high =
            reference_field(fine, r, scene->layouts[l], components, precision);
        SCOPED_FIELD Field restricted = field_like(low);
        field_keep_owners(high);
        field_restrict(restricted, high);
        field_make_consistent(restricted);
        SCOPED double *expected = reference_transfer(fine, coarse, components, true, r);
        assert_near(reference_error(coarse, expected, restricted), 0, tolerance);

        field_interpolate(high, false, low);
        field_interpolate(high, true, low);
        array_assign(high.array, 0.5, high.array);
        SCOPED double *interpolated = reference_transfer(fine, coarse, components, false, x);
        assert_near(reference_error(fine, interpolated, high), 0, tolerance);
    }
}

static void restriction_is_the_transpose_of_linear_interpolation(void **state)
{
    for_all_kernels(check_transfers);
}

static void check_blocked_sums(const Scene *scene, Precision precision, double tolerance)
{
    enum { COUNT = 7, SIZE = 2601 };
    Array v[COUNT + 1];
    uint64_t seed = 5;
    for (int b = 0; b <= COUNT; b++) {
        v[b] = array_create(SIZE, PRECISION_DOUBLE);
        for (int i = 0; i < LANES * SIZE; i++)
            ((double *)v[b].data)[i] = random_uniform(&seed);
    }
    double with_w[COUNT], with_last[COUNT];
    array_dots(v, COUNT, v[COUNT], with_w, with_last);
    Array sum = array_create(SIZE, PRECISION_DOUBLE);
    array_assign(sum, 3, v[COUNT]);
    for (int b = 0; b < COUNT; b++) {
        assert_near(with_w[b], array_dot(v[b], v[COUNT]), 1e-9);
        assert_near(with_last[b], array_dot(v[b], v[COUNT - 1]), 1e-9);
        array_update(sum, 1, with_w[b], v[b]);
    }
    const double square = array_dot(sum, sum);
    assert_near(array_combine(v[COUNT], 3, v[COUNT], v, COUNT, with_w), square, 1e-12 * square);
    array_update(sum, 1, -1, v[COUNT]);
    assert_near(array_dot(sum, sum), 0, 1e-28 * square);
    array_destroy(&sum);
    for (int b = 0; b <= COUNT; b++)
        array_destroy(&v[b]);
}

static void blocked_sums_equal_plain_ones(void **state)
{
    for_all_kernels(check_blocked_sums);
}

static double linear(Vec3 at, int component)
{
    return component + vec3_dot(at, (Vec3){{1, 2, 3}});
}

static Field linear_field(const Layout *layout, int components)
{
    const Field field = field_create(layout, components, PRECISION_DOUBLE);
    FOR_EACH_NODE (layout, patch, p)
        for (int c = 0; c < components; c++)
            field_set(field, layout_copy(layout, patch, p), c,
                      linear(layout_position(layout, patch, p), c));
    return field;
}

static void a_linear_field_is_integrated_and_sampled_exactly(void **state)
{
    OWNED(scene) Scene *scene = scene_create(2, 3, 1, 7);
    SCOPED_FIELD Field u = linear_field(scene->layouts[3], 3),
                       p = linear_field(scene->layouts[2], 1);
    SCOPED_FIELD Field mass = mass_lumped(p.layout);
    assert_near(field_dot(mass, p), 3, 1e-13);
    assert_near(mass_norm_squared(p), 9 + 14.0 / 12, 1e-12);

    OWNED(locator) Locator *locator = locator_create(scene->mesh, NULL);
    uint64_t seed = 8;
    for (int trial = 0; trial < 20; trial++) {
        const Vec3 at = {
            {random_uniform(&seed), trial < 5 ? 1 : random_uniform(&seed), trial % 3 / 2.0}};
        double values[3];
        sample_at(u, locator_find(locator, at), values);
        assert_near(values[2], linear(at, 2), 1e-12);
    }
    assert_int_equal(locator_find(locator, (Vec3){{0.5, 0.5, 1.001}}).macro, OUTSIDE);

    OWNED(solution) Solution *solution = sample_to_shards(u, p, (Field){0});
    const Vec3 *value = solution->velocity;
    for (int slot = 0; slot < solution->shards->count; slot++) {
        const Tetrahedron shard = shards_shape(solution->shards, slot);
        for (LatticePoint q = {0}; q.i <= 4; lattice_advance(&q))
            assert_near((value++)->c[1], linear(lattice_position(&shard, 2, q), 1), 1e-13);
    }
}

// On the way down, the level moves to fewer ranks, to larger patches, and to both.
static void a_gathered_field_is_the_same_function(void **state)
{
    OWNED(mesh) Mesh *mesh = random_mesh(2, 9);
    const int all = parallel_size(), some = (all + 1) / 2;
    const TierShape shapes[] = {{0, 1}, {0, 1}, {1, some}, {2, some}, {2, all}};
    OWNED(hierarchy) Hierarchy *grids = NULL;
    assert_ok(hierarchy_create(mesh, NULL, 4, 0, shapes, &grids));
    for (int l = 3; l > 0; l--) {
        const Layout *from = grids->restricted[l], *to = grids->layouts[l];
        Gather *gather = gather_create(from, to, 3);
        SCOPED_FIELD Field here = linear_field(from, 3), there = linear_field(to, 3);
        SCOPED_FIELD Field back = field_like(here), sum = field_like(there);
        gather_return(gather, there, back);
        array_update(back.array, 1, -1, here.array);
        assert_near(array_norm(back.array), 0, 1e-11);

        field_keep_owners(here);
        gather_residual(gather, here, sum);
        field_make_consistent(sum);
        array_update(sum.array, 1, -1, there.array);
        assert_near(array_norm(sum.array), 0, 1e-11);
        gather_destroy(gather);
    }
}

// The second mesh has more patches than blocks, and the third too few blocks for METIS.
static void every_shard_has_one_holder_that_all_ranks_know(void **state)
{
    const int cells[] = {2, 3, 1}, depths[] = {1, 4, 0};
    for (int trial = 0; trial < 3; trial++) {
        OWNED(mesh) Mesh *mesh = random_mesh(cells[trial], 10);
        OWNED(shards) Shards *shards = NULL;
        assert_ok(partition_mesh(mesh, NULL, depths[trial], parallel_size(), &shards));
        const int total = mesh->macro_count << 3 * depths[trial];
        for (int number = 0; number < total; number++)
            assert_int_equal(shards_holder(shards, number) == parallel_rank(),
                             shards_find(shards, number) >= 0);
        assert_int_equal(parallel_sum(shards->count), total);
        assert_near(shards->count, (double)total / parallel_size(), 1 + 0.01 * total);
    }
}

// Slabs of 1, 2, 2 and 7 layers of cells, so the excess must pass through full groups.
static void uneven_groups_are_evened_out(void **state)
{
    OWNED(mesh) Mesh *box = NULL;
    assert_ok(box_create((int[]){12, 1, 1}, (Vec3){{12, 1, 1}}, &box));
    int group_of[72], sizes[4] = {0};
    for (int m = 0; m < 72; m++) {
        const double x = box->vertices[box->macros[m][0]].c[0];
        group_of[m] = (x >= 1) + (x >= 3) + (x >= 5);
    }
    rebalance(box, 4, 18, group_of);
    for (int m = 0; m < 72; m++)
        sizes[group_of[m]]++;
    assert_memory_equal(sizes, ((int[]){18, 18, 18, 18}), sizeof sizes);
}

UNIT_MAIN(cmocka_unit_test(uneven_groups_are_evened_out),
          cmocka_unit_test(a_gathered_field_is_the_same_function),
          cmocka_unit_test(every_shard_has_one_holder_that_all_ranks_know),
          cmocka_unit_test(exchange_sums_each_node_once),
          cmocka_unit_test(a_field_packs_and_unpacks_in_place),
          cmocka_unit_test(patches_of_one_shape_share_batches_and_seams),
          cmocka_unit_test(restriction_is_the_transpose_of_linear_interpolation),
          cmocka_unit_test(blocked_sums_equal_plain_ones),
          cmocka_unit_test(a_linear_field_is_integrated_and_sampled_exactly))
