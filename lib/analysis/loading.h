// What a solution's file needs of the load, kept from the set-up so that the force is integrated
// only once. f' is the force less its hydrostatic background.
#pragma once

#include "stokes/stokes.h"

typedef struct {
    const Force *force; // borrowed
    NodeLoads on_walls; // the integrals of f' v where a wall holds v, in the solver's units
    // For the geoid: the integrals of the density of f' times the basis functions, in the user's
    // units. Additive. Absent unless a density lies in a true shell, under radial gravity.
    Field mass;
} Loading;

// Collective. It changes the problem's `body_load`.
Loading *loading_create(const Stokes *stokes, const Problem *problem);
// Whether the loading of such a problem has the nodes' masses. `vertical` may be NULL.
bool loading_has_mass(const Mesh *mesh, const Force *force, const Vertical *vertical);
void loading_destroy(Loading *loading);

// The part of gravity along a direction. Without a density there is no gravity, and it is zero.
double loading_gravity(const Loading *loading, Vec3 position, int region, Vec3 direction);
