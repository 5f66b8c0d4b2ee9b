// The choices that make up a solver.
#pragma once

#include "solver/assembled.h"
#include "solver/fgmres.h"
#include "solver/smoother.h"

typedef enum { PRESET_DEFAULT, PRESET_PAPER, PRESET_COUNT } Preset;
typedef enum { Z_GEOMETRIC, Z_AMG, Z_AGGRESSIVE_AMG, Z_METHOD_COUNT } ZMethod;

extern const char *const PRESET_NAMES[PRESET_COUNT];
extern const char *const Z_METHOD_NAMES[Z_METHOD_COUNT];

typedef struct {
    KrylovOptions krylov; // its precision is the preconditioner's too
    bool velocity_first;  // the lower triangular preconditioner, instead of the upper
    int depth;            // of the patches
    int coarsest_level;
    bool direct; // the coarsest solve; otherwise CG with:
    AlgebraicMethod coarse_method;
    double coarse_tolerance;
    Polynomial before, after; // the velocity smoother on the finest level
    Polynomial coarser;       // and on the others, both before and after
    double schur_scale;
    bool deflate;       // the rigid motions of stiff bodies
    double wall_weight; // on W, at the nodes next to a fixed one
    ZMethod z_method;
    Polynomial on_laplacian; // the smoother in the geometric cycle for Z
    bool z_may_assemble;     // there is memory for the geometric cycle to turn to AMG
    double z_tolerance;      // of CG around HYPRE's cycle; with 0, one cycle
} Settings;

// What the inner iterations have done.
typedef struct {
    InnerCounts coarsest, z, z_coarsest;
} InnerReport;
