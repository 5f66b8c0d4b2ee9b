// Velocity and pressure in a stage file; see solution_file.md. All functions are collective.
#pragma once

#include "field/solution.h"
#include "formats/stage/viscosity_file.h"

// With fewer elements for each leaf, the finest viscosity shares its values with the view.
enum { SOLUTION_ELEMENTS_PER_LEAF = 4 };

typedef struct {
    int level;
    bool converged;
    int iterations;
    double residual;
} SolutionSummary;

typedef struct {
    int level;         // at most the solution's, which is what VIEW_LEVEL_DEFAULT gives
    bool stress;       // adds the strain rate and the stress
    Function *density; // borrowed, or NULL
} SolutionView;

// The ranks have the solution's shards once each, and together all of the `walls`, or none of them
// if that is NULL. `viscosity` is the finest of the output's input, on those shards.
Status solution_file_write(const Output *output, const Solution *solution,
                           const ElementValues *viscosity, const WallRows *walls,
                           const SolutionSummary *summary, SolutionView view);

// Opens a solution on the mesh of `problem`. The files that it was made from need not exist.
Status solution_file_open(const char *path, const Chain *problem, Chain **file,
                          SolutionSummary *summary);
Status solution_file_summary(const Chain *file, SolutionSummary *summary);
// Reads the velocity and the pressure, on any shards that the pressure's level is not above.
Status solution_file_read(const Chain *file, const Shards *shards, Solution **solution);
// These add to a solution on macros in order what the file has, which may be nothing.
Status solution_file_read_walls(const Chain *file, Solution *solution);
Status solution_file_read_mass(const Chain *file, Solution *solution);
