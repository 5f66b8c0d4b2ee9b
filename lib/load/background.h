// The hydrostatic background of a force: a weight w(h) that depends only on the height h.
//
//     f = f' - w(h) up = f' + grad p0,    p0(h) = the integral of w from h up to the surface
//
// It drives no flow, but a continuous linear pressure cannot balance it, and what is left over can
// be far larger than the anomalies f'. So the solver takes f' for the force and p - p0 for the
// pressure. That is the same problem whatever w is; a good w only makes f' small.
//
// Each connected part of the mesh has its own. It follows from the macro mesh and the force alone,
// so it is the same on every rank, for any number of them, and on every level.
#pragma once

#include "field/field.h"
#include "field/solution.h"
#include "load/vertical.h"

// Wherever one is asked for, NULL stands for none.
typedef struct Background Background;

// Returns NULL if the layering is weaker than the anomalies, and so does no more harm than they do.
// With `bears_on_walls`, its pressure is a boundary condition, and only sampling noise is ignored.
// Collective. The result borrows `part_of_macro`.
Background *background_create(const Force *force, const Vertical *vertical, const Mesh *mesh,
                              const int *part_of_macro, bool bears_on_walls);
void background_destroy(Background *background);
DEFINE_OWNED(background, Background)

// From f to f', at points of one macro. Where they differ by rounding only, f' is exactly zero.
void background_subtract(const Background *background, int macro, const Points *points,
                         double *const f[3]);

// p0, in the user's units.
double background_pressure(const Background *background, int macro, Vec3 point);
// The most that p0 differs from zero in the macro's part of the mesh, roughly.
double background_pressure_scale(const Background *background, int macro);
// A traction less the background's, -p0 n. It too is exactly zero if only rounding is left.
Vec3 background_excess_traction(const Background *background, int macro, Vec3 point, Vec3 normal,
                                Vec3 traction);

// Collective. Adds `factor` times p0 to a consistent pressure.
void background_add_to_field(const Background *background, double factor, Field pressure);
// The same for a solution.
void background_add_to_solution(const Background *background, double factor, Solution *solution);
