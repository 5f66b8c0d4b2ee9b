#include "tests/bench/peer/preconditioner.h"

static PetscErrorCode form_weight(const System *system, double wall_weight, Vec *weight)
{
    const Grid inner = {system->velocity.cells, 2};
    PetscScalar *w;
    PetscCall(VecDuplicate(system->load, weight));
    PetscCall(MatGetDiagonal(system->viscous, *weight));
    PetscCall(VecGetArray(*weight, &w));
    for (int row = 0; row < 3 * system->node_count; row++) {
        const Node node = grid_node(system->velocity, system->first_node + row / 3);
        w[row] = 1 / (w[row] * (grid_number(inner, node) == NOT_NUMBERED ? wall_weight : 1));
    }
    return VecRestoreArray(*weight, &w);
}

// Constant pressures make Z singular. Doubling its largest diagonal entry pins them.
static PetscErrorCode form_z(Mat gradient, Vec weight, Vec diagonal, Mat *z)
{
    Mat weighted;
    PetscCall(MatDuplicate(gradient, MAT_COPY_VALUES, &weighted));
    PetscCall(MatDiagonalScale(weighted, weight, NULL));
    PetscCall(MatTransposeMatMult(gradient, weighted, MAT_INITIAL_MATRIX, PETSC_DEFAULT, z));
    PetscCall(MatProductClear(*z));
    PetscCall(MatDestroy(&weighted));

    PetscInt row, first, end;
    PetscReal largest;
    PetscCall(MatGetDiagonal(*z, diagonal));
    PetscCall(VecMax(diagonal, &row, &largest));
    PetscCall(MatGetOwnershipRange(*z, &first, &end));
    if (first <= row && row < end)
        PetscCall(MatSetValue(*z, row, row, largest, ADD_VALUES));
    PetscCall(MatAssemblyBegin(*z, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(*z, MAT_FINAL_ASSEMBLY);
}

// PETSc would give HYPRE a copy of an AIJ matrix. Converting it instead keeps only one.
static PetscErrorCode create_solver(const char *prefix, Mat *matrix, KSP *solver)
{
    PC pc;
    PetscBool hypre;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, solver));
    PetscCall(KSPSetOptionsPrefix(*solver, prefix));
    PetscCall(KSPSetType(*solver, KSPPREONLY));
    PetscCall(KSPSetFromOptions(*solver));
    PetscCall(KSPGetPC(*solver, &pc));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCHYPRE, &hypre));
    if (hypre) {
        PetscInt block_size;
        PetscCall(MatGetBlockSize(*matrix, &block_size));
        PetscCall(MatConvert(*matrix, MATHYPRE, MAT_INPLACE_MATRIX, matrix));
        PetscCall(MatSetBlockSize(*matrix, block_size));
    }
    return KSPSetOperators(*solver, *matrix, *matrix);
}

// GAMG derives the rigid motions from them.
static PetscErrorCode give_coordinates(const System *system, KSP solver)
{
    SCOPED PetscReal *coordinates = NEW(PetscReal, 3 * system->node_count);
    for (int node = 0; node < system->node_count; node++)
        for (int c = 0; c < 3; c++)
            coordinates[3 * node + c] = grid_node(system->velocity, system->first_node + node).c[c];
    PC pc;
    PetscBool gamg;
    PetscCall(KSPGetPC(solver, &pc));
    PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCGAMG, &gamg));
    return gamg ? PCSetCoordinates(pc, 3, system->node_count, coordinates) : 0;
}

PetscErrorCode preconditioner_assemble(System *system, double wall_weight, Preconditioner *self)
{
    *self = (Preconditioner){.system = system};
    PetscCall(MatCreateVecs(system->gradient, &self->pressure_work, &self->velocity_work[0]));
    PetscCall(VecDuplicate(self->velocity_work[0], &self->velocity_work[1]));
    PetscCall(form_weight(system, wall_weight, &self->weight));

    Mat z;
    PetscCall(form_z(system->gradient, self->weight, self->pressure_work, &z));
    PetscCall(create_solver("z_", &z, &self->z));
    PetscCall(MatDestroy(&z)); // the solver holds it now
    PetscCall(create_solver("velocity_", &system->viscous, &self->velocity));
    return give_coordinates(system, self->velocity);
}

PetscErrorCode preconditioner_set_up(const Preconditioner *self)
{
    PetscCall(KSPSetUp(self->velocity));
    return KSPSetUp(self->z);
}

PetscErrorCode preconditioner_apply(const Preconditioner *self, Vec r_u, Vec r_p, Vec u, Vec p)
{
    const System *system = self->system;
    const Vec *work = self->velocity_work;
    PetscCall(KSPSolve(self->z, r_p, p));
    PetscCall(MatMult(system->gradient, p, work[0]));
    PetscCall(VecPointwiseMult(work[0], work[0], self->weight));
    PetscCall(MatMult(system->viscous, work[0], work[1]));
    PetscCall(VecPointwiseMult(work[1], work[1], self->weight));
    PetscCall(MatMultTranspose(system->gradient, work[1], self->pressure_work));
    PetscCall(KSPSolve(self->z, self->pressure_work, p));

    // The sign of p comes last, which saves a pass over a velocity.
    PetscCall(MatMultAdd(system->gradient, p, r_u, work[0]));
    PetscCall(KSPSolve(self->velocity, work[0], u));
    return VecScale(p, -1);
}

PetscErrorCode preconditioner_release(Preconditioner *self)
{
    PetscCall(KSPDestroy(&self->velocity));
    PetscCall(KSPDestroy(&self->z));
    PetscCall(VecDestroy(&self->weight));
    PetscCall(VecDestroy(&self->velocity_work[0]));
    PetscCall(VecDestroy(&self->velocity_work[1]));
    return VecDestroy(&self->pressure_work);
}
