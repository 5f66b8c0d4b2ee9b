#include "tests/bench/peer/tuning.h"

// A list of settings ends with {0}.
typedef struct {
    const char *name, *value;
} Setting;

// PETSc allocates the basis as it grows, so a long restart costs nothing until it is needed.
static const Setting OUTER[] = {{"ksp_type", "fgmres"}, {"ksp_gmres_restart", "300"}, {0}};

// One Gauss-Seidel sweep each way, in the natural order, costs far less than PETSc's default of
// symmetric sweeps over coarse and fine points in turn.
static const Setting BOOMERAMG[] = {
    {"pc_type", "hypre"},
    {"pc_hypre_boomeramg_coarsen_type", "HMIS"},
    {"pc_hypre_boomeramg_interp_type", "ext+i"},
    {"pc_hypre_boomeramg_P_max", "4"},
    {"pc_hypre_boomeramg_strong_threshold", "0.5"},
    {"pc_hypre_boomeramg_relax_type_down", "SOR/Jacobi"},
    {"pc_hypre_boomeramg_relax_type_up", "backward-SOR/Jacobi"},
    {"pc_hypre_boomeramg_no_CF", "true"},
    {0},
};

static const Setting VELOCITY[] = {{"pc_hypre_boomeramg_coarsen_type", "PMIS"}, {0}};

// BoomerAMG stalls on many sharp bodies. Aggregates that carry the rigid motions do not.
static const Setting SHARP_VELOCITY[] = {{"pc_type", "gamg"}, {"pc_gamg_threshold", "0.01"}, {0}};

static PetscErrorCode set(const char *prefix, const Setting *settings)
{
    for (const Setting *s = settings; s->name; s++) {
        char option[128];
        snprintf(option, sizeof option, "-%s%s", prefix, s->name);
        PetscCall(PetscOptionsSetValue(NULL, option, s->value));
    }
    return 0;
}

PetscErrorCode tuning_set_defaults(SinkerShape shape)
{
    PetscCall(set("", OUTER));
    PetscCall(set("z_", BOOMERAMG));
    PetscCall(set("velocity_", BOOMERAMG));
    PetscCall(set("velocity_", VELOCITY));
    return shape == SINKER_SHARP_BALLS ? set("velocity_", SHARP_VELOCITY) : 0;
}
