#include "formats/stage/solution_file.h"

#include "base/parallel.h"
#include "formats/io/hash.h"
#include "formats/stage/node_rows.h"
#include "formats/stage/solution_view.h"

#include <limits.h>
#include <string.h>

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

Status solution_file_write(const Output *output, const Solution *solution, const WallRows *walls,
                           const SolutionSummary *summary, SolutionView view)
{
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(output->input, solution->shards, &viscosity));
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

    view_solution(writer, solution, nodes, viscosity, summary, view);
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
