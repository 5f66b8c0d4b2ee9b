// A vector holds each rank's velocities and then its pressures. Both blocks are consecutive, so
// PETSc lends them out without copying.
#include "tests/bench/peer/krylov.h"

typedef struct {
    const Preconditioner *preconditioner;
    IS velocity, pressure;
} Blocks;

typedef PetscErrorCode BlockMap(const Preconditioner *, Vec in_u, Vec in_p, Vec out_u, Vec out_p);

static PetscErrorCode map_blocks(const Blocks *blocks, BlockMap *map, Vec in, Vec out)
{
    const Vec whole[4] = {in, in, out, out};
    const IS block[2] = {blocks->velocity, blocks->pressure};
    Vec part[4];
    for (int i = 0; i < 4; i++)
        PetscCall(VecGetSubVector(whole[i], block[i % 2], &part[i]));
    PetscCall(map(blocks->preconditioner, part[0], part[1], part[2], part[3]));
    for (int i = 0; i < 4; i++)
        PetscCall(VecRestoreSubVector(whole[i], block[i % 2], &part[i]));
    return 0;
}

static PetscErrorCode multiply_blocks(const Preconditioner *preconditioner, Vec u, Vec p,
                                      Vec momentum, Vec continuity)
{
    const System *system = preconditioner->system;
    PetscCall(MatMult(system->viscous, u, momentum));
    PetscCall(MatMultAdd(system->gradient, p, momentum, momentum));
    return MatMultTranspose(system->gradient, u, continuity);
}

static PetscErrorCode multiply(Mat stokes, Vec x, Vec y)
{
    Blocks *blocks;
    PetscCall(MatShellGetContext(stokes, &blocks));
    return map_blocks(blocks, multiply_blocks, x, y);
}

static PetscErrorCode precondition(PC pc, Vec residual, Vec x)
{
    Blocks *blocks;
    PetscCall(PCShellGetContext(pc, &blocks));
    return map_blocks(blocks, preconditioner_apply, residual, x);
}

static PetscErrorCode create_matrix(Blocks *blocks, Mat *stokes)
{
    PetscInt velocities, pressures, first;
    PetscCall(MatGetLocalSize(blocks->preconditioner->system->gradient, &velocities, &pressures));
    PetscCall(MatCreateShell(PETSC_COMM_WORLD, velocities + pressures, velocities + pressures,
                             PETSC_DETERMINE, PETSC_DETERMINE, blocks, stokes));
    PetscCall(MatShellSetOperation(*stokes, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(MatGetOwnershipRange(*stokes, &first, NULL));
    PetscCall(ISCreateStride(PETSC_COMM_WORLD, velocities, first, 1, &blocks->velocity));
    return ISCreateStride(PETSC_COMM_WORLD, pressures, first + velocities, 1, &blocks->pressure);
}

static PetscErrorCode create_solver(Blocks *blocks, Mat stokes, KSP *solver)
{
    PC pc;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, solver));
    PetscCall(KSPSetOperators(*solver, stokes, stokes));
    PetscCall(KSPSetPCSide(*solver, PC_RIGHT));
    PetscCall(KSPGetPC(*solver, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetContext(pc, blocks));
    PetscCall(PCShellSetApply(pc, precondition));
    return KSPSetFromOptions(*solver);
}

static PetscErrorCode relative_residual(Mat stokes, Vec b, Vec x, double *ratio)
{
    Vec residual;
    PetscReal norm, load;
    PetscCall(VecDuplicate(b, &residual));
    PetscCall(MatResidual(stokes, b, x, residual));
    PetscCall(VecNorm(residual, NORM_2, &norm));
    PetscCall(VecNorm(b, NORM_2, &load));
    *ratio = load > 0 ? norm / load : 0;
    return VecDestroy(&residual);
}

// PETSc stops on its estimate of the residual. Like agca, go on until the true one is as small.
static PetscErrorCode iterate(KSP solver, Mat stokes, Vec b, Vec x, double tolerance,
                              int max_iterations, Solution *solution)
{
    PetscInt steps;
    do {
        PetscCall(KSPSetTolerances(solver, tolerance, PETSC_DEFAULT, PETSC_DEFAULT,
                                   max_iterations - solution->iterations));
        PetscCall(KSPSetInitialGuessNonzero(solver, solution->iterations > 0));
        PetscCall(KSPSolve(solver, b, x));
        PetscCall(KSPGetIterationNumber(solver, &steps));
        solution->iterations += (int)steps;
        PetscCall(relative_residual(stokes, b, x, &solution->residual));
        solution->converged = solution->residual <= tolerance;
    } while (!solution->converged && steps > 0 && solution->iterations < max_iterations);
    return 0;
}

PetscErrorCode krylov_solve(const Preconditioner *preconditioner, double tolerance,
                            int max_iterations, Solution *solution)
{
    const System *system = preconditioner->system;
    Blocks blocks = {.preconditioner = preconditioner};
    Mat stokes;
    KSP solver;
    Vec x, b;
    PetscCall(create_matrix(&blocks, &stokes));
    PetscCall(create_solver(&blocks, stokes, &solver));
    PetscCall(MatCreateVecs(stokes, &x, &b));
    PetscCall(VecISCopy(b, blocks.velocity, SCATTER_FORWARD, system->load));

    *solution = (Solution){0};
    PetscCall(iterate(solver, stokes, b, x, tolerance, max_iterations, solution));
    PetscCall(KSPDestroy(&solver));

    PetscCall(MatCreateVecs(system->gradient, &solution->pressure, &solution->velocity));
    PetscCall(VecISCopy(x, blocks.velocity, SCATTER_REVERSE, solution->velocity));
    PetscCall(VecISCopy(x, blocks.pressure, SCATTER_REVERSE, solution->pressure));
    PetscCall(VecDestroy(&x));
    PetscCall(VecDestroy(&b));
    PetscCall(ISDestroy(&blocks.velocity));
    PetscCall(ISDestroy(&blocks.pressure));
    return MatDestroy(&stokes);
}
