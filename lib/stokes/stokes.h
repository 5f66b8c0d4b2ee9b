// The discrete Stokes system K x = b of (3.4), in the solver's units.
//
// Lengths count in Domain.length and viscosities in `unit_viscosity`. Velocities keep the user's
// unit. A vector holds the velocity, less its prescribed boundary values, and then the pressure,
// less that of the hydrostatic background.
#pragma once

#include "boundary/boundary_velocity.h"
#include "boundary/corners.h"
#include "boundary/null_space.h"
#include "coefficient/bodies.h"
#include "field/hierarchy.h"
#include "load/traction.h"
#include "operator/coefficients.h"
#include "operator/operator.h"
#include "stokes/divergence.h"
#include "stokes/quadrature.h"
#include "stokes/soft_mean.h"

// Additive, in the solver's units; see quadrature_add_load().
typedef struct {
    Field whole; // the integrals of f' v
    NodeLoads subgrid;
} BodyLoad;

// All borrowed. The viscosity, the Galerkin data and the bodies are on the hierarchy's tiers.
typedef struct {
    const Hierarchy *hierarchy;
    const Viscosity *viscosity;
    const Galerkin *galerkin;
    const Bodies *bodies;
    double unit_viscosity;
    const Boundary *boundary;
    const Force *force;
    const Vertical *vertical; // along which to look for a layering; may be NULL
    bool as_is;               // no background is taken out of the load
    BodyLoad *body_load;      // optional: is set, for the caller to release
} Problem;

static inline Coefficients problem_coefficients(const Problem *problem, const Layout *layout)
{
    return coefficients_agca(layout, problem->viscosity, problem->galerkin,
                             problem->unit_viscosity);
}

typedef struct {
    const Boundary *boundary; // borrowed, like the hierarchy and its layouts
    const Hierarchy *hierarchy;
    const Layout *velocity, *pressure;
    Constraints *constraints;
    Operator *viscous; // in double
    Divergence *divergence;
    NullSpace *rigid_modes, *pressure_modes;
    Corners corners;
    SoftMean *soft_mean; // NULL without curved free-slip walls
    Background *background;
    Tractions *tractions;
    double resultant; // the share of the load that drove a free rigid motion, and was taken out
    bool misses_skin; // see load/skin.h
    Vec3 skin;        // where
    double pressure_unit, force_unit;

    Array rhs; // owned
    double rhs_norm;
    Field lift, load; // the boundary velocities and the integrals of f v, if there are the former
    Array buffer;     // one batch of a vector, in double
    FluxCorrection flux_correction;
} Stokes;

// A velocity and the whole pressure, consistent, in double and in the user's units.
typedef struct {
    Field velocity, pressure;
    double work; // the integral of f . u
} Flow;

void body_load_release(BodyLoad *load);

// Collective, like all that follow. The result borrows the problem's force, but not its viscosity.
Status stokes_create(const Problem *problem, Stokes **stokes);
void stokes_destroy(Stokes *stokes);
DEFINE_OWNED(stokes, Stokes)

Array stokes_vector(const Stokes *stokes);
// Borrowed views of a vector.
Field stokes_velocity(const Stokes *stokes, Array vector);
Field stokes_pressure(const Stokes *stokes, Array vector);
// See field/packing.h. A packed vector has the packed velocity, and then the packed pressure.
size_t stokes_packed_length(const Stokes *stokes);
void stokes_pack(const Stokes *stokes, Array vector, Array packed);
void stokes_unpack(const Stokes *stokes, Array packed, Array vector);

// y = K x on the unconstrained unknowns. x is consistent, and y is owned. x may be in single
// precision, but y and the arithmetic are in double: the forces in a stiff body are small
// differences. An x in double loses any flow through free-slip walls.
void stokes_apply(const Stokes *stokes, Array x, Array y);
// Makes a consistent pressure fit for that; see soft_mean.h.
void stokes_centre_pressure(const Stokes *stokes, Field p);
// u = weight B^T p, consistent. The weight is adapted to the constraints.
void stokes_weighted_gradient(const Stokes *stokes, Field weight, Field p, Field u);
// The norm of the forces that drive viscous flow: b - B^T p, or with boundary velocities A u.
double stokes_viscous_forces(const Stokes *stokes, Array x, Array work);

// From a consistent velocity in double: the rigid motions that no wall holds.
void stokes_remove_rigid_modes(const Stokes *stokes, Field velocity);

// Converts a vector in place, and returns views of it.
Flow stokes_to_flow(const Stokes *stokes, Array x);
// The pressure less the background's. The caller destroys it.
Field stokes_dynamic_pressure(const Stokes *stokes, const Flow *flow);
// Fills a vector from a solution of any level, as for sample_from_shards(), and changes that.
void stokes_from_solution(const Stokes *stokes, Solution *solution, Array x);
