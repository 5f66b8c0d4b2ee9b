// Integrals of the user's functions, by the four-point rule on every element of a layout.
#pragma once

#include "background/background.h"
#include "boundary/null_space.h"
#include "field/field.h"

typedef struct {
    int copy;
    Vec3 force;
} NodeLoad;

typedef LIST(NodeLoad) NodeLoads;

// It starts as {0}.
typedef struct {
    NodeLoads
        subgrid;    // the column rule's subgrid pressure, which is part of the load but has no mass
    double largest; // on this rank: the largest component of f' that was met, or jump with relief
} LoadNotes;

// Collective. Adds `factor` times the integral of f' . v, in the solver's units of volume, to an
// additive field, where f' is the force less its background. Refuses values that are not finite.
// Elements with relief on an interface take the column rule (load/column_rule.h).
Status quadrature_add_load(const Force *force, const Background *background, double factor,
                           Field load, LoadNotes *notes);

// Collective. The integral of the squared difference between a function and one component of a
// consistent field, to which the background's pressure is added. In each part of the mesh where
// `constants` has a mode, their mean difference does not count.
double quadrature_squared_error(Function *exact, Field x, int component,
                                const Background *background, const NullSpace *constants);
