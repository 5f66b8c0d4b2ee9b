// Assembly goes row by row, from the elements around each node. So it needs no communication, and
// the matrices are allocated exactly.
#include "tests/bench/peer/system.h"

#include "base/parallel.h"

enum { STAR = 4 * CELL_ELEMENTS, GAUSS_POINTS = 4, WINDOW = 27 };

// The four-point rule: point q has barycentric coordinate q NEAR, and the others FAR.
static const double NEAR = 0.5854101966249685, FAR = 0.1381966011250105;

// The three rows of a velocity node, on the 3 x 3 x 3 nodes around it on either grid.
typedef struct {
    double viscous[3][WINDOW][3];
    double gradient[3][WINDOW];
    double load; // along z
} NodeRows;

// Compressed sparse rows, as they grow.
typedef struct {
    LIST(PetscInt) starts;
    LIST(PetscInt) columns;
    LIST(PetscScalar) values;
} Rows;

static int window_slot(Node centre, Node node)
{
    int slot = 0;
    for (int axis = 2; axis >= 0; axis--)
        slot = 3 * slot + 1 + node.c[axis] - centre.c[axis];
    return slot;
}

static Node window_node(Node centre, int slot)
{
    for (int axis = 0; axis < 3; axis++, slot /= 3)
        centre.c[axis] += slot % 3 - 1;
    return centre;
}

// A velocity node lies midway between its pressure nodes 0 and 1, which may coincide.
static Node pressure_node(Node node, int which)
{
    return (Node){{(node.c[0] + which) / 2, (node.c[1] + which) / 2, (node.c[2] + which) / 2}};
}

// Adds an element to the rows of its vertex `own`, without the factors that all elements share.
static void add_element(const Element *element, int own, double viscosity, NodeRows *rows)
{
    const Node centre = element->node[own];
    const Vec3 test = element->gradient[own];
    for (int v = 0; v < 4; v++) {
        const Vec3 trial = element->gradient[v];
        const int slot = window_slot(centre, element->node[v]);
        for (int r = 0; r < 3; r++)
            for (int c = 0; c < 3; c++)
                rows->viscous[r][slot][c] +=
                    viscosity * ((r == c) * vec3_dot(test, trial) + test.c[c] * trial.c[r]);
        for (int which = 0; which < 2; which++) {
            const int coarse =
                window_slot(pressure_node(centre, 0), pressure_node(element->node[v], which));
            for (int r = 0; r < 3; r++)
                rows->gradient[r][coarse] -= test.c[r] / 8;
        }
    }
}

static NodeRows integrate_rows(Grid grid, Node node, Function *viscosity, Function *buoyancy)
{
    Element star[STAR];
    double x[3][STAR * GAUSS_POINTS] = {0}, eta[STAR * GAUSS_POINTS], force[STAR * GAUSS_POINTS];
    for (int e = 0; e < STAR; e++) {
        star[e] = grid_element(node, e / 4, e % 4);
        for (int axis = 0; axis < 3; axis++)
            for (int q = 0; q < GAUSS_POINTS; q++)
                for (int v = 0; v < 4; v++)
                    x[axis][GAUSS_POINTS * e + q] +=
                        (v == q ? NEAR : FAR) * star[e].node[v].c[axis] / grid.cells;
    }
    const Points points = {STAR * GAUSS_POINTS, x[0], x[1], x[2], 0};
    viscosity->evaluate(viscosity, &points, eta);
    buoyancy->evaluate(buoyancy, &points, force);

    NodeRows rows = {0};
    for (int e = 0; e < STAR; e++) {
        double mean = 0;
        for (int q = 0; q < GAUSS_POINTS; q++) {
            mean += eta[GAUSS_POINTS * e + q] / GAUSS_POINTS;
            rows.load += (q == e % 4 ? NEAR : FAR) * force[GAUSS_POINTS * e + q] / GAUSS_POINTS;
        }
        add_element(&star[e], e % 4, mean, &rows);
    }
    return rows;
}

static void push_entry(Rows *rows, int column, double value)
{
    LIST_PUSH(rows->columns, column);
    LIST_PUSH(rows->values, value);
}

static void mark_row(Rows *rows)
{
    LIST_PUSH(rows->starts, (PetscInt)rows->columns.count);
}

static void push_node(const System *system, Node node, const NodeRows *rows, Rows *viscous,
                      Rows *gradient)
{
    const double cells = system->velocity.cells, volume = grid_element_volume(system->velocity);
    for (int r = 0; r < 3; r++) {
        for (int slot = 0; slot < WINDOW; slot++) {
            const int other = grid_number(system->velocity, window_node(node, slot));
            for (int c = 0; c < 3 && other != NOT_NUMBERED; c++)
                if (rows->viscous[r][slot][c] != 0)
                    push_entry(viscous, 3 * other + c,
                               volume * cells * cells * rows->viscous[r][slot][c]);
            if (rows->gradient[r][slot] != 0)
                push_entry(gradient,
                           grid_number(system->pressure, window_node(pressure_node(node, 0), slot)),
                           volume * cells * rows->gradient[r][slot]);
        }
        mark_row(viscous);
        mark_row(gradient);
    }
}

// Frees the rows.
static PetscErrorCode matrix_from_rows(Rows *rows, int local_columns, int block_size, Mat *matrix)
{
    PetscCall(MatCreate(PETSC_COMM_WORLD, matrix));
    PetscCall(MatSetSizes(*matrix, (PetscInt)rows->starts.count - 1, local_columns, PETSC_DETERMINE,
                          PETSC_DETERMINE));
    PetscCall(MatSetBlockSize(*matrix, block_size));
    PetscCall(MatSetType(*matrix, MATAIJ));
    PetscCall((parallel_size() == 1 ? MatSeqAIJSetPreallocationCSR : MatMPIAIJSetPreallocationCSR)(
        *matrix, rows->starts.items, rows->columns.items, rows->values.items));
    memory_free(rows->starts.items);
    memory_free(rows->columns.items);
    memory_free(rows->values.items);
    return 0;
}

static int share_start(Grid grid, int rank)
{
    return (int)parallel_share_start(grid_node_count(grid), rank);
}

static int share_size(Grid grid)
{
    return share_start(grid, parallel_rank() + 1) - share_start(grid, parallel_rank());
}

PetscErrorCode system_assemble(int cells, const SinkerModel *model, System *system)
{
    const Grid grid = {cells, 1};
    *system = (System){.velocity = grid,
                       .pressure = {cells / 2, 0},
                       .first_node = share_start(grid, parallel_rank()),
                       .node_count = share_size(grid)};
    OWNED(function) Function *viscosity = sinker_viscosity(model);
    OWNED(function) Function *buoyancy = sinker_buoyancy(model);
    PetscScalar *load;
    PetscCall(
        VecCreateMPI(PETSC_COMM_WORLD, 3 * system->node_count, PETSC_DETERMINE, &system->load));
    PetscCall(VecGetArray(system->load, &load));

    Rows viscous = {0}, gradient = {0};
    mark_row(&viscous);
    mark_row(&gradient);
    for (int n = 0; n < system->node_count; n++) {
        const Node node = grid_node(grid, system->first_node + n);
        const NodeRows rows = integrate_rows(grid, node, viscosity, buoyancy);
        push_node(system, node, &rows, &viscous, &gradient);
        load[3 * n + 2] = grid_element_volume(grid) * rows.load;
    }
    PetscCall(VecRestoreArray(system->load, &load));
    PetscCall(matrix_from_rows(&gradient, share_size(system->pressure), 1, &system->gradient));
    return matrix_from_rows(&viscous, 3 * system->node_count, 3, &system->viscous);
}

PetscErrorCode system_release(System *system)
{
    PetscCall(MatDestroy(&system->viscous));
    PetscCall(MatDestroy(&system->gradient));
    return VecDestroy(&system->load);
}
