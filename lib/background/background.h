// The hydrostatic background of a force: a weight w(h) that depends only on the height h.
//
//     f = f' - w(h) up = f' + grad p0,    p0(h) = P + the integral of w from h up to the surface
//
// It drives no flow, but a continuous linear pressure cannot balance it, and what is left over can
// be far larger than the anomalies f'. So the solver takes f' for the force and p - p0 for the
// pressure. That is the same problem whatever w and the ambient pressure P are; good ones only make
// f' and the walls' loads small.
//
// Each connected part of the mesh has its own. It follows from the macro mesh and the loads alone,
// so it is the same on every rank, for any number of them, and on every level.
#pragma once

#include "background/level_faces.h"
#include "background/transitions.h"
#include "field/field.h"
#include "field/solution.h"

// What is left of the background counts as rounding below this share: ten times the fit's error.
#define BACKGROUND_ROUNDING 1e-10

typedef struct Background Background;

typedef struct {
    const Force *force;
    const Vertical *vertical; // NULL if there is no layering to look for
    bool bears_on_walls;      // the layering's pressure is a boundary condition
    bool as_is;               // nothing is taken out of the load: p0 is zero
} BackgroundRequest;

// Collective. A layering that is much weaker than the anomalies does less harm than they do, and is
// left in the load; if it bears on walls, only sampling noise is. The result borrows the force, the
// mesh and `part_of_macro`.
Background *background_create(const BackgroundRequest *request, const Mesh *mesh,
                              const int *part_of_macro);
void background_destroy(Background *background);
DEFINE_OWNED(background, Background)

int background_part_count(const Background *background);
// Sets P, which starts as zero.
void background_set_ambient(Background *background, int part, double pressure);
double background_ambient(const Background *background, int macro);

// The direction of the weight that is taken out, or NULL if no part of the mesh has any.
const Vertical *background_vertical(const Background *background);
// Whether the columns that were weighed all had the background's weight.
bool background_is_whole(const Background *background);

// From f to f', at points of one macro. Where they differ by rounding only, f' is exactly zero.
void background_subtract(const Background *background, int macro, const Points *points,
                         double *const f[3]);
// The jumps and steep ramps of w in a macro's part of the mesh. The list is borrowed.
Transitions background_transitions(const Background *background, int macro);
// The distance from a jump of w within which a jump of the force is the same one.
double background_height_tolerance(const Background *background, int macro);

// p0, in the user's units.
double background_pressure(const Background *background, int macro, Vec3 point);
// The integral of w alone, roughly, over the height of the macro's part of the mesh.
double background_pressure_scale(const Background *background, int macro);

// At a point of a wall. A level wall has one height, wherever its faces run.
typedef struct {
    double overburden; // the weight of the layering above, whether it is taken out or not
    double p0;
} WallPressure;
WallPressure background_on_wall(const Background *background, int side, Vec3 point);

// Collective. Adds `factor` times p0 to a consistent pressure.
void background_add_to_field(const Background *background, double factor, Field pressure);
// The same for a solution.
void background_add_to_solution(const Background *background, double factor, Solution *solution);
