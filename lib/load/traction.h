// The load on open walls, and what the walls add to the work of the body force.
//
// With the background's pressure p0 taken out, a wall of total traction t bears t + p0 n. That is
// p0 n on one that is free, and at most a constant on one that is lithostatic.
#pragma once

#include "background/background.h"
#include "boundary/boundary.h"
#include "load/intended_traction.h"
#include "mesh/parts.h"

typedef struct {
    const Boundary *boundary; // borrowed, like the next two
    const Background *background;
    const int *part_of_macro;
    IntendedTractions *given; // NULL unless a wall is given a traction
    // Per part of the mesh: what is added to the pressure on lithostatic walls.
    double support[MAX_MESH_PARTS];
    double ambient_force; // the integral of the ambient pressure's size over the open walls
} Tractions;

// Sets the background's ambient pressure to the median of what the open walls bear besides it,
// unless the load is taken `as_is`.
Tractions *tractions_create(const Boundary *boundary, Background *background,
                            const int *part_of_macro, bool as_is);
void tractions_destroy(Tractions *tractions);

// t + p0 n at a point of an open side, where its facet has this unit normal. It is exactly zero if
// only rounding is left.
Vec3 traction_excess(const Tractions *tractions, int side, Vec3 point, Vec3 normal);

// Collective. Adds `factor` times the integral of (t + p0 n) . v, in the user's units, to an
// additive field. Refuses values that are not finite.
Status traction_add_load(const Tractions *tractions, double factor, Field load);

// Collective. What turns the work of the solver's load into the integral of f . u, in the user's
// units. The background's weight does the work of p0 u . n on the boundary, and t does not count.
double traction_work_correction(const Tractions *tractions, Field velocity);

// A side of the macro mesh that is free of traction although it lies deep under the surface, and
// does not face upwards; or -1. The material would collapse through it.
int traction_find_unsupported(const Tractions *tractions, const Vertical *vertical);
