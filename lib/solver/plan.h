// From the user's wishes and the size of a problem to the settings of a solver.
#pragma once

#include "field/hierarchy.h"
#include "solver/settings.h"

enum { AUTOMATIC = -1, MAX_PLANNED_DEPTH = 2 };

// What is known of a problem before any of its fine data is read.
typedef struct {
    double macros, marked, unknowns;
    int level, ranks;
    double contrast;
    double stretch; // see quality_stretch()
    int body_count;
    Storage storage;
    double varying[MAX_PLANNED_DEPTH + 1]; // per depth: the share of patches that have no stencil
    double viscosity_leaves, body_leaves;
    double curved; // the share of the macros
    bool curved_walls;
    bool lifted; // has boundary velocities
    bool checkpoints;
} ProblemSize;

// All but the first three may be AUTOMATIC.
typedef struct {
    int preset;
    double tolerance;
    int max_iterations;
    int restart, precision, degree, z_method, depth, coarsest_level;
    bool no_bodies;
} Request;

#define DEFAULT_REQUEST                                                                    \
    {                                                                                      \
        PRESET_DEFAULT, 1e-6, 1000, AUTOMATIC, AUTOMATIC, AUTOMATIC, AUTOMATIC, AUTOMATIC, \
            AUTOMATIC, false                                                               \
    }

// The settings that a solve starts with, and the bounds within which it may change them.
typedef struct {
    ProblemSize size;
    Request request;
    double memory; // of all ranks together
    Settings settings;
    bool trusts_z; // a like solve has needed no better Z, so only slowness calls for one
} Plan;

double plan_count_unknowns(const Mesh *mesh, int level);
// Sets `varying` from the maps of partition_varies().
void plan_measure_variation(ProblemSize *size, const Mesh *mesh, const uint64_t *variation);

Status plan_settings(const ProblemSize *size, const Request *request, Settings *settings);
// Sets the shape of each level from the coarsest on.
void plan_tiers(const ProblemSize *size, const Settings *settings, TierShape shapes[]);

// Narrow gaps between many bodies close on the coarse grids, which leaves more to the smoother, and
// makes any solve slower.
static inline bool plan_is_crowded(const ProblemSize *size)
{
    return size->body_count >= 20;
}

// Whether there are several bodies, in a viscosity that is uniform in most places.
bool plan_has_sharp_bodies(const ProblemSize *size);
// Whether the restart is the solver's to choose, and the subspace large enough to matter.
bool plan_may_restart_early(const Plan *plan);
// A rough guess, for a solve that need not change course.
int plan_expected_iterations(const Plan *plan);

// The nodes of a level, as if the mesh were a cube.
double plan_node_count(const ProblemSize *size, int level);
double plan_patch_count(const ProblemSize *size, int depth);

// A rank's batches, if the patches are dealt evenly.
typedef struct {
    double all, varying;
} BatchCounts;
BatchCounts plan_batches(const ProblemSize *size, TierShape shape);
