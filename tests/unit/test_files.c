// What goes into the stage files comes back, on any shards.
#include "unit.h"

#include "formats/io/reader.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/operators_file.h"
#include "formats/stage/solution_file.h"
#include "partition/partition.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LEVEL = 3 };

static const double VELOCITY_GRADIENT[3][3] = {{1, 2, 3}, {-4, 5, 6}, {7, 0.5, -6}};
static const Vec3 PRESSURE_GRADIENT = {{2, -3, 5}};
static const SolutionSummary UNFINISHED = {LEVEL, false, 17, 0.25};

// A chain of files, each made from the one before.
typedef struct {
    char folder[256], paths[STAGE_COUNT][300];
    Chain *last;
    Mesh *mesh;
    Vec3 centres[3];
    SinkerModel model;
    bool *marked; // per macro
} Problem;

static Output output_of(Problem *problem, Stage stage)
{
    return (Output){problem->paths[stage], "test", "test", problem->last};
}

static void reopen(Problem *problem, Stage stage)
{
    chain_destroy(problem->last);
    assert_ok(chain_open(problem->paths[stage], stage, stage, &problem->last));
}

static Viscosity *viscosity_on(const Problem *problem, const Tiers *tiers)
{
    OWNED(function) Function *function = sinker_viscosity(&problem->model);
    Viscosity *viscosity = NULL;
    assert_ok(viscosity_sample(tiers, function, EVALUATION_P1, NULL, &viscosity));
    return viscosity;
}

static Galerkin *galerkin_on(const Problem *problem, const Tiers *tiers, Storage storage)
{
    OWNED(viscosity) Viscosity *viscosity = viscosity_on(problem, tiers);
    return galerkin_form(viscosity, problem->marked, storage);
}

// Both fields are linear.
static Solution *solution_on(const Shards *shards)
{
    Solution *solution = solution_create(shards, LEVEL);
    const int level = LEVEL - shards->depth;
    Vec3 *velocity = solution->velocity;
    double *pressure = solution->pressure;
    for (int slot = 0; slot < shards->count; slot++) {
        const Tetrahedron shard = shards_shape(shards, slot);
        for (LatticePoint p = {0}; p.i <= 1 << level; lattice_advance(&p), velocity++)
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    velocity->c[a] +=
                        VELOCITY_GRADIENT[a][b] * lattice_position(&shard, level, p).c[b];
        for (LatticePoint p = {0}; p.i <= 1 << (level - 1); lattice_advance(&p))
            *pressure++ = vec3_dot(PRESSURE_GRADIENT, lattice_position(&shard, level - 1, p));
    }
    return solution;
}

static void write_stages(Problem *problem, Storage storage)
{
    const Mesh *mesh = problem->mesh;
    OWNED(tiers) Tiers *tiers = viscosity_tiers(mesh, LEVEL);
    OWNED(viscosity) Viscosity *viscosity = viscosity_on(problem, tiers);
    OWNED(galerkin) Galerkin *galerkin = galerkin_on(problem, tiers, storage);
    OWNED(bodies) Bodies *bodies = NULL;
    assert_ok(bodies_find(viscosity, &bodies));

    Output output = output_of(problem, STAGE_MESH);
    assert_ok(mesh_file_write(&output, mesh));
    reopen(problem, STAGE_MESH);
    output = output_of(problem, STAGE_VISCOSITY);
    const ViscosityOrigin origin = {EVALUATION_P1, 1, &problem->model};
    assert_ok(viscosity_file_write(&output, viscosity, &origin, VIEW_LEVEL_DEFAULT));
    reopen(problem, STAGE_VISCOSITY);
    output = output_of(problem, STAGE_MARKS);
    const Marks marks = {"random", 0, galerkin->marked, viscosity->gradient, viscosity->gradient};
    assert_ok(marks_file_write(&output, mesh, &marks));
    reopen(problem, STAGE_MARKS);
    output = output_of(problem, STAGE_OPERATORS);
    assert_ok(operators_file_write(&output, galerkin, bodies, 1));
    reopen(problem, STAGE_OPERATORS);
}

static Problem *problem_create(int cells, Storage storage, uint64_t seed)
{
    Problem *problem = NEW(Problem, 1);
    snprintf(problem->folder, sizeof problem->folder, "%s/agca-test-XXXXXX",
             getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    if (parallel_rank() == 0)
        assert_non_null(mkdtemp(problem->folder));
    MPI_Bcast(problem->folder, sizeof problem->folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    for (Stage stage = STAGE_MESH; stage < STAGE_COUNT; stage++)
        sprintf(stpcpy(problem->paths[stage], problem->folder), "/%d.hdf", stage);

    problem->mesh = random_mesh(cells, seed);
    for (int c = 0; c < LENGTH(problem->centres); c++)
        for (int a = 0; a < 3; a++)
            problem->centres[c].c[a] = 0.25 + 0.5 * random_uniform(&seed);
    problem->model = (SinkerModel){SINKER_SHARP_BALLS, 1e4, 1, 0.2, 3, problem->centres};
    problem->marked = NEW(bool, problem->mesh->macro_count);
    for (int m = 0; m < problem->mesh->macro_count; m++)
        problem->marked[m] = random_uniform(&seed) < 0.6;
    write_stages(problem, storage);
    return problem;
}

static void problem_destroy(Problem *problem)
{
    chain_destroy(problem->last);
    MPI_Barrier(MPI_COMM_WORLD);
    for (Stage stage = STAGE_MESH; stage < STAGE_COUNT && parallel_rank() == 0; stage++)
        unlink(problem->paths[stage]);
    if (parallel_rank() == 0)
        assert_int_equal(rmdir(problem->folder), 0);
    mesh_destroy(problem->mesh);
    memory_free(problem->marked);
    memory_free(problem);
}
DEFINE_OWNED(problem, Problem)

// The ranks' shards overlap. They are none, some or all, as `round` goes from 0 to 2.
static Tiers *random_tiers(const Mesh *mesh, int depth, int round)
{
    uint64_t seed = 100 * round + parallel_rank();
    const int total = mesh->macro_count << 3 * depth;
    Shards *shards = NEW(Shards, 1);
    *shards = (Shards){mesh, depth, .numbers = NEW(int, total)};
    for (int number = 0; number < total; number++)
        if (random_uniform(&seed) < 0.5 * ((round + parallel_rank()) % 3))
            shards->numbers[shards->count++] = number;
    Tiers *tiers = NEW(Tiers, 1);
    tiers->level = LEVEL;
    for (int l = depth; l <= LEVEL; l++)
        tiers->shards[l] = shards;
    return tiers;
}

static void assert_same_values(const ElementValues *a, const ElementValues *b)
{
    assert_int_equal(a->level, b->level);
    assert_int_equal(a->slot_count, b->slot_count);
    assert_memory_equal(a->start, b->start, (a->slot_count + 1) * sizeof *a->start);
    for (int64_t leaf = 0; leaf < a->start[a->slot_count]; leaf++)
        assert_near(a->value[leaf], b->value[leaf], 0);
    assert_memory_equal(a->height, b->height, a->start[a->slot_count]);
}

// Bit e is set if the elements in the macro's grandchild e differ.
static uint64_t variation_of(const ElementValues *values, int slot)
{
    double expanded[64][CHILDREN];
    element_values_expand(values, slot, expanded[0]);
    uint64_t map = 0;
    for (int e = 0; e < 64; e++)
        for (int c = 1; c < CHILDREN; c++)
            map |= (uint64_t)(expanded[e][c] != expanded[e][0]) << e;
    return map;
}

static void mesh_and_summaries_come_back(void **state)
{
    OWNED(problem) Problem *problem = problem_create(2, STORAGE_COMPACT, 1);
    const Mesh *original = problem->mesh;
    OWNED(mesh) Mesh *mesh = NULL;
    assert_ok(mesh_file_read(problem->last, &mesh));
    assert_memory_equal(mesh->vertices, original->vertices, original->vertex_count * sizeof(Vec3));
    assert_memory_equal(mesh->macros, original->macros, original->macro_count * sizeof(int[4]));
    assert_memory_equal(mesh->tagged_faces.items, original->tagged_faces.items,
                        original->tagged_faces.count * sizeof(TaggedFace));
    assert_string_equal(mesh->labels.items[5].name, "top");

    OWNED(viscosity_summary) ViscositySummary *summary = NULL;
    assert_ok(viscosity_file_summary(problem->last, mesh, &summary));
    assert_int_equal(summary->origin.evaluation, EVALUATION_P1);
    assert_near(summary->origin.model->radius, 0.2, 0);
    assert_memory_equal(summary->origin.model->centres, problem->centres, sizeof problem->centres);

    OWNED(tiers) Tiers *tiers = viscosity_tiers(mesh, LEVEL);
    const Shards *macros = tiers_finest(tiers);
    OWNED(galerkin) Galerkin *galerkin = galerkin_on(problem, tiers, STORAGE_COMPACT);
    OperatorsSummary operators;
    assert_ok(operators_file_summary(problem->last, mesh, &operators));
    assert_int_equal(operators.bytes, operators_file_bytes(galerkin));
    OWNED(viscosity) Viscosity *viscosity = viscosity_on(problem, tiers);
    for (int slot = 0; slot < macros->count; slot++)
        assert_int_equal(summary->variation[macros->numbers[slot]],
                         variation_of(viscosity->values[LEVEL], slot));
    OWNED(bodies) Bodies *found = NULL;
    assert_ok(bodies_find(viscosity, &found));
    OWNED(bodies) Bodies *bodies = NULL;
    assert_ok(operators_file_read_bodies(problem->last, macros, &bodies));
    assert_true(found->count > 0 && bodies->count == found->count);
    assert_same_values(bodies->labels, found->labels);
}

static void check_tiers(const Problem *problem, const Tiers *tiers, Storage storage)
{
    const int depth = tiers_finest(tiers)->depth;
    OWNED(viscosity) Viscosity *sampled = viscosity_on(problem, tiers);
    OWNED(viscosity) Viscosity *viscosity = NULL;
    assert_ok(viscosity_file_read(problem->last, tiers, &viscosity));
    for (int m = 0; m < problem->mesh->macro_count; m++)
        if (shards_find(tiers_finest(tiers), m) >= 0 && depth == 0)
            assert_near(viscosity->gradient[m], sampled->gradient[m], 0);
    for (int l = depth; l <= LEVEL; l++)
        assert_same_values(viscosity->values[l], sampled->values[l]);

    OWNED(galerkin) Galerkin *formed = galerkin_on(problem, tiers, storage);
    OWNED(galerkin) Galerkin *galerkin = NULL;
    assert_ok(operators_file_read_galerkin(problem->last, tiers, &galerkin));
    assert_memory_equal(galerkin->marked, formed->marked, problem->mesh->macro_count);
    for (int l = depth; l < LEVEL; l++)
        if (storage == STORAGE_COMPACT)
            assert_same_values(galerkin->means[l], formed->means[l]);
        else
            assert_memory_equal(galerkin->matrices[l], formed->matrices[l],
                                galerkin_element_count(formed, l) * sizeof(ElementMatrix));
}

static void operators_come_back_on_any_shards(void **state)
{
    for (Storage storage = 0; storage < STORAGE_COUNT; storage++) {
        OWNED(problem) Problem *problem = problem_create(3, storage, 2 + storage);
        for (int round = 0; round < 9; round++) {
            OWNED(tiers) Tiers *tiers = random_tiers(problem->mesh, round / 3, round);
            check_tiers(problem, tiers, storage);
        }
    }
}

static void write_solution(Problem *problem, int depth, int view_level)
{
    OWNED(shards) Shards *shards = NULL;
    assert_ok(partition_mesh(problem->mesh, NULL, depth, parallel_size(), &shards));
    OWNED(solution) Solution *solution = solution_on(shards);
    const Output output = output_of(problem, STAGE_SOLUTION);
    OWNED(element_values) ElementValues *viscosity = NULL;
    assert_ok(viscosity_file_read_finest(problem->last, shards, &viscosity));
    assert_ok(solution_file_write(&output, solution, viscosity, NULL, &UNFINISHED,
                                  (SolutionView){view_level, true, NULL}));
}

static void solution_comes_back_on_its_own_mesh_only(void **state)
{
    OWNED(problem) Problem *problem = problem_create(2, STORAGE_COMPACT, 4);
    write_solution(problem, 1, 0);
    const char *path = problem->paths[STAGE_SOLUTION];
    OWNED(chain) Chain *file = NULL;
    SolutionSummary summary;
    OWNED(problem) Problem *other = problem_create(2, STORAGE_COMPACT, 5);
    assert_refused(solution_file_open(path, other->last, &file, &summary), "another mesh");
    assert_ok(solution_file_open(path, problem->last, &file, &summary));
    assert_true(!summary.converged && summary.level == LEVEL && summary.iterations == 17);

    for (int round = 0; round < 9; round++) {
        OWNED(tiers) Tiers *tiers = random_tiers(problem->mesh, round / 3, round);
        const Shards *shards = tiers_finest(tiers);
        OWNED(solution) Solution *expected = solution_on(shards);
        OWNED(solution) Solution *solution = NULL;
        assert_ok(solution_file_read(file, shards, &solution));
        const int level = LEVEL - shards->depth;
        for (int n = 0; n < shards->count * lattice_node_count(level); n++)
            assert_near(vec3_norm(vec3_sub(solution->velocity[n], expected->velocity[n])), 0,
                        1e-13);
        for (int n = 0; n < shards->count * lattice_node_count(level - 1); n++)
            assert_near(solution->pressure[n], expected->pressure[n], 1e-13);
    }
}

static void *read_view(hid_t view, Table table, int64_t rows)
{
    void *values = memory_allocate(rows, table_row_bytes(table));
    assert_ok(reader_table(view, table, rows, values));
    return values;
}

static void check_view(hid_t view, int64_t nodes, int64_t cells)
{
    SCOPED Vec3 *points = read_view(view, (Table){"Points", SCALAR_FLOAT64, 3}, nodes);
    SCOPED int *corners = read_view(view, (Table){"Connectivity", SCALAR_INT32, 1}, 4 * cells);
    SCOPED double *p = read_view(view, (Table){"PointData/pressure", SCALAR_FLOAT64, 1}, nodes);
    SCOPED double *eta = read_view(view, (Table){"CellData/viscosity", SCALAR_FLOAT64, 1}, cells);
    SCOPED float *rate = read_view(view, (Table){"CellData/strain_rate", SCALAR_FLOAT32, 6}, cells);
    SCOPED float *stress = read_view(view, (Table){"CellData/stress", SCALAR_FLOAT32, 6}, cells);
    for (int64_t n = 0; n < nodes; n++)
        assert_near(p[n], vec3_dot(PRESSURE_GRADIENT, points[n]), 1e-13);

    const double expected_rate[6] = {1, 5, -6, -1, 3.25, 5};
    double total_volume = 0;
    for (int64_t c = 0; c < cells; c++) {
        const int *v = &corners[4 * c];
        Vec3 edge[3];
        for (int e = 0; e < 3; e++)
            edge[e] = vec3_sub(points[v[e + 1]], points[v[0]]);
        const double volume = vec3_dot(vec3_cross(edge[0], edge[1]), edge[2]) / 6;
        assert_true(volume > 0);
        total_volume += volume;
        const double mean_p = (p[v[0]] + p[v[1]] + p[v[2]] + p[v[3]]) / 4;
        for (int t = 0; t < 6; t++) {
            assert_near(rate[6 * c + t], expected_rate[t], 1e-6);
            assert_near(stress[6 * c + t], 2 * eta[c] * expected_rate[t] - (t < 3) * mean_p, 1e-4);
        }
    }
    assert_near(total_volume, 1, 1e-10);
}

// The finest view is large enough to be written in several rounds, and the coarsest have cells that
// hold many shards.
static void solution_view_shows_the_fields_on_every_level(void **state)
{
    OWNED(problem) Problem *problem = problem_create(5, STORAGE_COMPACT, 6);
    const int64_t macros = problem->mesh->macro_count;
    for (int level = 0; level <= LEVEL; level++) {
        write_solution(problem, level == 2 ? 0 : 2, level);
        HANDLE file = reader_open(problem->paths[STAGE_SOLUTION]);
        HANDLE view = H5Gopen2(file, "VTKHDF", H5P_DEFAULT);
        assert_true(H5Lexists(view, "CellData/NOT_CONVERGED", H5P_DEFAULT) > 0);
        check_view(view, macros * lattice_node_count(level), macros * descendant_count(level));
    }
}

UNIT_MAIN(cmocka_unit_test(mesh_and_summaries_come_back),
          cmocka_unit_test(operators_come_back_on_any_shards),
          cmocka_unit_test(solution_comes_back_on_its_own_mesh_only),
          cmocka_unit_test(solution_view_shows_the_fields_on_every_level))
