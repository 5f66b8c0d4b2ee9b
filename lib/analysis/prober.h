// A stored solution between its nodes.
#pragma once

#include "coefficient/element_values.h"
#include "field/solution.h"
#include "geometry/locator.h"

typedef struct {
    Vec3 velocity;
    double pressure;
    double viscosity; // of the element
} Sample;

typedef struct Prober Prober;

// Borrows a solution and the finest viscosity, which are on the shards.
Prober *prober_create(const Shards *shards, const Solution *solution,
                      const ElementValues *viscosity);
void prober_destroy(Prober *prober);
DEFINE_OWNED(prober, Prober)

// Whether this rank has a point. What follows is for those only.
bool prober_has(const Prober *prober, Location location);
// This one alone needs no solution.
double prober_viscosity(const Prober *prober, Location location);
Sample prober_at(const Prober *prober, Location location);
// At a point of a boundary face. The solution must have its walls.
WallNode prober_on_wall(const Prober *prober, Location location, int face);
