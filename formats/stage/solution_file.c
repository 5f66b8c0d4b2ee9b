#include "formats/stage/solution_file.h"

#include "base/parallel.h"
#include "formats/io/hash.h"
#include "formats/stage/cell_means.h"
#include "formats/stage/group_copy.h"
#include "formats/stage/leaves.h"
#include "formats/stage/node_rows.h"
#include "formats/stage/solution_view.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { PATH_BYTES = 128 };

static const Table VELOCITY = {"velocity", SCALAR_FLOAT64, 3};
static const Table PRESSURE = {"pressure", SCALAR_FLOAT64, 1};
static const Table WALLS = {"walls", SCALAR_FLOAT64, 3};
static const Table MASS = {"mass", SCALAR_FLOAT64, 1};

static void write_walls(Writer *writer, const Solution *solution, const WallRows *walls)
{
    OWNED(sides) Sides *boundary = sides_create(solution->shards->mesh, WHOLE_BOUNDARY);
    const int64_t total = (int64_t)boundary->count * face_node_count(solution->level);
    SCOPED int *holders = NEW(int, walls->count);
    for (size_t w = 0; w < walls->count; w++)
        holders[w] = parallel_share_holder(total, walls->items[w].row);
    size_t count = 0;
    SCOPED WallRow *in = parallel_route(walls->items, holders, walls->count, sizeof *in, &count);
    const RowRange slice = rows_share(total);
    SCOPED WallNode *nodes = NEW(WallNode, slice.count);
    for (size_t w = 0; w < count; w++)
        nodes[in[w].row - slice.first] = in[w].values;
    writer_table(writer, WALLS, slice.count, nodes);
}

static void fill_zero_heights(void *context, int64_t first, int64_t count, void *rows)
{
    memset(rows, 0, (size_t)count);
}

// Writes the finest viscosity as the group `name`, with a leaf for each element.
static void write_every_element(Writer *writer, const char *name, const Solution *solution,
                                const ElementValues *viscosity)
{
    const int macro_count = solution->shards->mesh->macro_count;
    SCOPED int64_t *start = NEW(int64_t, macro_count + 1);
    for (int m = 0; m <= macro_count; m++)
        start[m] = m * descendant_count(solution->level);
    LeafTables tables;
    leaves_name_tables(name, &tables);
    writer_subgroup(writer, name);
    writer_replicated(writer, tables.start, macro_count + 1, start);
    cell_means_write_viscosity(writer, tables.value.name, solution->shards, viscosity,
                               solution->level);
    writer_generate(writer, tables.height, rows_share(start[macro_count]).count, fill_zero_heights,
                    NULL);
}

// Returns whether the view can share the viscosity's values, whose path is then in `shared`.
static bool write_viscosity(Writer *writer, const Chain *input, const Solution *solution,
                            const ElementValues *viscosity, int view_level, char shared[PATH_BYTES])
{
    const hid_t stage = chain_group(input, STAGE_VISCOSITY);
    const ObjectName level = level_name(solution->level);
    char name[PATH_BYTES];
    snprintf(name, sizeof name, "viscosity/%s", level.text);
    snprintf(shared, PATH_BYTES, "/solution/viscosity/%s/value", level.text);
    writer_enter(writer, "solution/viscosity", false);
    writer_integer(writer, "level", solution->level);
    writer_enter(writer, "solution", true);

    int64_t leaves = 0;
    const Status counted = status_agree(leaves_count(stage, level.text, &leaves));
    writer_check(writer, counted);
    const int64_t elements =
        solution->shards->mesh->macro_count * descendant_count(solution->level);
    if (counted == STATUS_OK && SOLUTION_ELEMENTS_PER_LEAF * leaves > elements &&
        (view_level == VIEW_LEVEL_DEFAULT || view_level >= solution->level)) {
        write_every_element(writer, name, solution, viscosity);
        return true;
    }
    HANDLE finest = H5Gopen2(stage, level.text, H5P_DEFAULT);
    group_copy(writer, finest, "solution", name);
    return false;
}

Status solution_file_write(const Output *output, const Solution *solution,
                           const ElementValues *viscosity, const WallRows *walls,
                           const SolutionSummary *summary, SolutionView view)
{
    OWNED(node_rows) NodeRows *nodes = node_rows_collect(solution);

    Writer *writer = output_begin(output, STAGE_SOLUTION);
    writer_text(writer, "mesh_hash", hash_text(chain_hash(output->input, STAGE_MESH)).text);
    writer_integer(writer, "level", solution->level);
    writer_integer(writer, "converged", summary->converged);
    writer_integer(writer, "iterations", summary->iterations);
    writer_real(writer, "residual", summary->residual);
    node_rows_write(writer, VELOCITY, node_rows_column(nodes, NODE_VELOCITY, solution->level));
    node_rows_write(writer, PRESSURE, node_rows_column(nodes, NODE_PRESSURE, solution->level - 1));
    if (walls)
        write_walls(writer, solution, walls);
    if (solution->mass)
        node_rows_write(writer, MASS, node_rows_column(nodes, NODE_MASS, solution->level));
    group_copy(writer, chain_group(output->input, STAGE_MESH), "solution", "mesh");
    char table[PATH_BYTES];
    const bool shared =
        write_viscosity(writer, output->input, solution, viscosity, view.level, table);

    view_solution(writer, solution, nodes, viscosity, shared ? table : NULL, summary, view);
    return output_finish(writer, STAGE_SOLUTION);
}

static Status read_summary(hid_t group, SolutionSummary *summary)
{
    int converged = 0;
    TRY(reader_integer(group, "level", 1, MAX_LEVEL, &summary->level));
    TRY(reader_integer(group, "converged", 0, 1, &converged));
    summary->converged = converged;
    TRY(reader_integer(group, "iterations", 0, INT_MAX, &summary->iterations));
    return reader_real(group, "residual", &summary->residual);
}

Status solution_file_summary(const Chain *file, SolutionSummary *summary)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    return chain_conclude(file, STAGE_SOLUTION, read_summary(group, summary));
}

Status solution_file_open(const char *path, const Chain *problem, Chain **result,
                          SolutionSummary *summary)
{
    OWNED(chain) Chain *file = NULL;
    TRY(chain_open_alone(path, STAGE_SOLUTION, &file));
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    SCOPED char *mesh_hash = NULL;
    TRY(chain_conclude(file, STAGE_SOLUTION, reader_text(group, "mesh_hash", &mesh_hash)));
    REQUIRE(!strcmp(mesh_hash, hash_text(chain_hash(problem, STAGE_MESH)).text),
            "'%s' is a solution on another mesh", path);
    TRY(solution_file_summary(file, summary));
    *result = TAKE(file);
    return STATUS_OK;
}

static Status read_nodes(const Chain *file, Table table, int level, const Shards *shards,
                         void *values)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    return chain_conclude(file, STAGE_SOLUTION,
                          node_rows_read(group, table, level, shards, values));
}

Status solution_file_read(const Chain *file, const Shards *shards, Solution **result)
{
    SolutionSummary summary;
    TRY(solution_file_summary(file, &summary));
    OWNED(solution) Solution *solution = solution_create(shards, summary.level);
    TRY(read_nodes(file, VELOCITY, summary.level, shards, solution->velocity));
    TRY(read_nodes(file, PRESSURE, summary.level - 1, shards, solution->pressure));
    *result = TAKE(solution);
    return STATUS_OK;
}

// The values are not checked: a given traction may be singular at a node.
Status solution_file_read_walls(const Chain *file, Solution *solution)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    if (H5Lexists(group, WALLS.name, H5P_DEFAULT) == 0)
        return STATUS_OK;
    solution_add_walls(solution);
    const int64_t nodes = face_node_count(solution->level);
    const RowRange range = {solution->first_side * nodes, solution->side_count * nodes};
    return chain_conclude(
        file, STAGE_SOLUTION,
        reader_ranges(group, WALLS, solution->boundary->count * nodes, &range, 1, solution->walls));
}

Status solution_file_read_mass(const Chain *file, Solution *solution)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    if (H5Lexists(group, MASS.name, H5P_DEFAULT) == 0)
        return STATUS_OK;
    const int64_t count = solution->shards->count;
    solution->mass = NEW(double, lattice_node_count(solution->level) * count);
    return read_nodes(file, MASS, solution->level, solution->shards, solution->mass);
}
