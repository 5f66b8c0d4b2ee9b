#include "formats/stage/solution_file.h"

#include "formats/io/hash.h"
#include "formats/stage/leaves.h"
#include "formats/stage/solution_view.h"

#include <limits.h>
#include <string.h>

static const Table VELOCITY = {"velocity", SCALAR_FLOAT64, 3};
static const Table PRESSURE = {"pressure", SCALAR_FLOAT64, 1};
static const Table WALLS = {"walls", SCALAR_FLOAT64, 3};
static const Table MASS = {"mass", SCALAR_FLOAT64, 1};

Status solution_file_write(const Output *output, const Mesh *mesh, const MacroSolution *solution,
                           const SolutionSummary *summary, SolutionView view)
{
    OWNED_SET MacroSet share = mesh_share(mesh);
    OWNED(element_values) ElementValues *viscosity = NULL;
    TRY(viscosity_file_read_finest(output->input, mesh, share, &viscosity));

    const int64_t slots = share.count;
    Writer *writer = output_begin(output, STAGE_SOLUTION);
    writer_text(writer, "mesh_hash", hash_text(chain_hash(output->input, STAGE_MESH)).text);
    writer_integer(writer, "level", solution->level);
    writer_integer(writer, "converged", summary->converged);
    writer_integer(writer, "iterations", summary->iterations);
    writer_real(writer, "residual", summary->residual);
    writer_table(writer, VELOCITY, slots * lattice_node_count(solution->level), solution->velocity);
    writer_table(writer, PRESSURE, slots * lattice_node_count(solution->level - 1),
                 solution->pressure);
    if (solution->walls)
        writer_table(writer, WALLS,
                     (int64_t)solution->side_count * face_node_count(solution->level),
                     solution->walls);
    if (solution->mass)
        writer_table(writer, MASS, slots * lattice_node_count(solution->level), solution->mass);

    view_solution(writer, mesh, solution, viscosity, summary, view);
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

// Reads a field of doubles on the nodes of `level`.
static Status read_field(hid_t group, Table table, int level, const Mesh *mesh, MacroSet set,
                         void *field)
{
    TRY(macro_rows_read(group, table, lattice_node_count(level), mesh, set, field));
    const double *values = field;
    const int64_t count = (int64_t)set.count * lattice_node_count(level) * table.columns;
    for (int64_t i = 0; i < count; i++)
        REQUIRE(isfinite(values[i]), "its %s holds the value %g", table.name, values[i]);
    return STATUS_OK;
}

static Status read_solution(hid_t group, const Mesh *mesh, MacroSet set, MacroSolution **result)
{
    SolutionSummary summary;
    TRY(read_summary(group, &summary));
    MacroSolution *solution = *result = macro_solution_create(summary.level, set.count);
    TRY(read_field(group, VELOCITY, summary.level, mesh, set, solution->velocity));
    return read_field(group, PRESSURE, summary.level - 1, mesh, set, solution->pressure);
}

Status solution_file_read(const Chain *file, const Mesh *mesh, MacroSet set, MacroSolution **result)
{
    OWNED(macro_solution) MacroSolution *solution = NULL;
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    TRY(chain_conclude(file, STAGE_SOLUTION, read_solution(group, mesh, set, &solution)));
    *result = TAKE(solution);
    return STATUS_OK;
}

// The values are not checked: a given traction may be singular at a node.
Status solution_file_read_walls(const Chain *file, const Mesh *mesh, MacroSolution *solution)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    if (H5Lexists(group, WALLS.name, H5P_DEFAULT) == 0)
        return STATUS_OK;
    macro_solution_add_walls(solution, mesh);
    const int64_t nodes = face_node_count(solution->level);
    const RowRange range = {solution->first_side * nodes, solution->side_count * nodes};
    return chain_conclude(
        file, STAGE_SOLUTION,
        reader_ranges(group, WALLS, solution->boundary->count * nodes, &range, 1, solution->walls));
}

Status solution_file_read_mass(const Chain *file, const Mesh *mesh, MacroSolution *solution)
{
    const hid_t group = chain_group(file, STAGE_SOLUTION);
    if (H5Lexists(group, MASS.name, H5P_DEFAULT) == 0)
        return STATUS_OK;
    OWNED_SET MacroSet share = mesh_share(mesh);
    solution->mass = NEW(double, (int64_t)share.count *lattice_node_count(solution->level));
    return chain_conclude(file, STAGE_SOLUTION,
                          read_field(group, MASS, solution->level, mesh, share, solution->mass));
}
