// The discrete viscosity. Velocity gradients are constant on an element, so one number per element
// is all that enters the viscous operator.
#pragma once

#include "coefficient/element_values.h"
#include "function/function.h"
#include "partition/shards.h"

typedef enum {
    EVALUATION_ANALYTIC,   // the mean over the four Gauss points
    EVALUATION_P1,         // the mean over the four vertices
    EVALUATION_ARITHMETIC, // these three: that mean over the vertices and the centroid
    EVALUATION_HARMONIC,
    EVALUATION_GEOMETRIC,
    EVALUATION_COUNT,
} Evaluation;

extern const char *const EVALUATION_NAMES[EVALUATION_COUNT];

typedef struct {
    const Tiers *tiers; // borrowed
    int level;
    double min, max; // over the finest elements of the whole mesh
    // Entry `level` defines the problem. The others apply the same rule to coarser elements: they
    // are the direct coarse-grid approximation (DCA), (2.5). Each is on its level's shards, if it
    // has any.
    ElementValues *values[MAX_LEVEL + 1];
    double *gradient; // per macro: the largest gradient of the finest linear interpolant, for (2.8)
} Viscosity;

typedef struct Inspector Inspector; // see resolution.h

// The tiers on which the stages before the solve work. The samples do not depend on their depth.
Tiers *viscosity_tiers(const Mesh *mesh, int level);
// Without values.
Viscosity *viscosity_create(const Tiers *tiers);

// Collective. Refuses, with its position, a value that is not positive and finite. The inspector is
// optional, and visits the finest elements wherever the function may vary.
Status viscosity_sample(const Tiers *tiers, Function *function, Evaluation evaluation,
                        Inspector *inspector, Viscosity **viscosity);
// Collective. Sets `min` and `max`.
void viscosity_find_range(Viscosity *viscosity);
void viscosity_destroy(Viscosity *viscosity);
DEFINE_OWNED(viscosity, Viscosity)
