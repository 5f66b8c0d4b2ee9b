// Values of consistent fields away from the solver's layout: at points, and shard by shard.
#pragma once

#include "field/field.h"
#include "field/solution.h"
#include "geometry/locator.h"

// Collective. The field's components at a point of the mesh.
void sample_at(Field field, Location location, double *values);

// The result is on the fields' patches. `mass` is additive, and may be absent.
Solution *sample_to_shards(Field velocity, Field pressure, Field mass);
// Collective. Interpolates a solution of any level, which is on the patches or on their ancestors.
void sample_from_shards(const Solution *solution, Field velocity, Field pressure);
