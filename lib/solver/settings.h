// The choices that make up a solver.
#pragma once

#include "algebra/fgmres.h"
#include "multigrid/assembled.h"
#include "multigrid/smoother.h"
#include "solver/band.h"

typedef enum { PRESET_DEFAULT, PRESET_PAPER, PRESET_COUNT } Preset;
typedef enum { Z_GEOMETRIC, Z_AMG, Z_AGGRESSIVE_AMG, Z_METHOD_COUNT } ZMethod;
// Of the geometric method: its cycle; that with the band and AMG; and CG around those.
typedef enum { Z_PLAIN, Z_ROBUST, Z_ITERATED } ZEffort;

extern const char *const PRESET_NAMES[PRESET_COUNT];
extern const char *const Z_METHOD_NAMES[Z_METHOD_COUNT];

#define Z_STEP ((Polynomial){1, 4})
#define Z_TWO_STEPS ((Polynomial){2, 10})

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
    bool scalar_smoother;     // one scaling for all directions
    double schur_scale;
    bool deflate;       // the rigid motions of stiff bodies
    bool scalar_weight; // W is the same in all directions
    double wall_weight; // on W, at the nodes next to a fixed one
    ZMethod z_method;
    // The smoothers in the geometric cycle for Z: on Z after the coarse correction, and below it.
    Polynomial on_z, on_laplacian;
    ZEffort z_effort;
    double z_room;      // the bytes that all ranks together may spend on that
    double z_tolerance; // of CG around HYPRE's cycle; with 0, one cycle
} Settings;

typedef struct {
    bool sought;
    int count;
    double bytes;
} PistonReport;

// What the inner iterations have done.
typedef struct {
    InnerCounts coarsest, z, z_coarsest;
    BandSize band;
    PistonReport pistons;
    double z_amg_bytes; // 0 unless the geometric method has turned to AMG
} InnerReport;
