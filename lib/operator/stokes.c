#include "operator/stokes.h"

#include "base/parallel.h"
#include "boundary/boundary_velocity.h"
#include "operator/elliptic.h"
#include "operator/mass.h"
#include "operator/quadrature.h"

// A resultant that no wall can take is put down to discretisation if it is below this share.
static const double RESULTANT_TOLERANCE = 0.01;

Array stokes_vector(const Stokes *stokes)
{
    return array_create(field_length(stokes->velocity, 3) + field_length(stokes->pressure, 1),
                        PRECISION_DOUBLE);
}

Field stokes_velocity(const Stokes *stokes, Array vector)
{
    return (Field){array_slice(vector, 0, field_length(stokes->velocity, 3)), stokes->velocity, 3};
}

Field stokes_pressure(const Stokes *stokes, Array vector)
{
    const size_t first = field_length(stokes->velocity, 3);
    return (Field){array_slice(vector, first, vector.length - first), stokes->pressure, 1};
}

static void restrict_to_unknowns(const Stokes *stokes, Array y)
{
    field_make_owned(stokes_velocity(stokes, y));
    field_make_owned(stokes_pressure(stokes, y));
    constraints_apply(stokes->constraints, stokes_velocity(stokes, y));
    corners_clear(stokes->corners, stokes_pressure(stokes, y));
}

// One batch of a field in double. If it is not already, it is converted into the buffer.
static const void *widened(Field field, int batch, Array buffer, size_t position)
{
    const Array part = field_batch_array(field, batch);
    if (part.precision == PRECISION_DOUBLE)
        return part.data;
    const Array wide = array_slice(buffer, position, part.length);
    array_assign(wide, 1, part);
    return wide.data;
}

// All three blocks work on a batch while it is in cache.
void stokes_apply(const Stokes *stokes, Array x, Array y)
{
    const size_t velocity_length = 3 * (size_t)stokes->velocity->node_count;
    for (int b = 0; b < stokes->velocity->domain->batch_count; b++) {
        const void *u = widened(stokes_velocity(stokes, x), b, stokes->buffer, 0);
        const void *p = widened(stokes_pressure(stokes, x), b, stokes->buffer, velocity_length);
        void *momentum = field_batch(stokes_velocity(stokes, y), b);
        elliptic_apply_batch(stokes->viscous, b, u, momentum);
        divergence_apply_batch(stokes->divergence, b, u, p, momentum,
                               field_batch(stokes_pressure(stokes, y), b));
    }
    restrict_to_unknowns(stokes, y);
}

void stokes_weighted_gradient(const Stokes *stokes, Field weight, Field p, Field u)
{
    divergence_apply_transpose(stokes->divergence, 1, p, (Field){0}, weight, u);
    constraints_apply_slip(stokes->constraints, u);
}

double stokes_viscous_forces(const Stokes *stokes, Array x, Array work)
{
    const Field forces = stokes_velocity(stokes, work);
    array_zero(work);
    if (stokes->lift.array.data) {
        // The walls' reactions count: in a simple shear there are no other forces.
        stokes->viscous->apply(stokes->viscous, stokes->lift, forces, &(Update){.rhs = forces});
        stokes->viscous->apply(stokes->viscous, stokes_velocity(stokes, x), forces,
                               &(Update){.rhs = forces});
        field_make_owned(forces);
    } else {
        divergence_apply_transpose(stokes->divergence, -1, stokes_pressure(stokes, x),
                                   stokes_velocity(stokes, stokes->rhs), (Field){0}, forces);
        restrict_to_unknowns(stokes, work);
    }
    return array_norm(work);
}

// Moves the prescribed velocities to the right-hand side.
static Status lift_boundary(Stokes *stokes, const Boundary *boundary)
{
    TRY(boundary_velocity_check_flux(boundary, stokes->pressure_modes, stokes->velocity));
    const Field momentum = stokes_velocity(stokes, stokes->rhs);
    const Field continuity = stokes_pressure(stokes, stokes->rhs);
    stokes->lift = field_like(momentum);
    TRY(boundary_velocity_interpolate(boundary, stokes->constraints, stokes->lift));
    stokes->load = field_like(momentum);
    array_assign(stokes->load.array, 1, momentum.array);
    stokes->viscous->apply(stokes->viscous, stokes->lift, momentum, &(Update){.rhs = stokes->load});

    divergence_apply(stokes->divergence, stokes->lift, continuity);
    array_assign(continuity.array, -1, continuity.array);
    SCOPED_FIELD Field mass = mass_lumped(stokes->pressure);
    corners_clear(stokes->corners, mass);
    corners_clear(stokes->corners, continuity);
    null_space_balance(stokes->pressure_modes, mass, continuity);
    return STATUS_OK;
}

static Status form_rhs(Stokes *stokes, const Problem *problem)
{
    stokes->rhs = stokes_vector(stokes);
    const Field momentum = stokes_velocity(stokes, stokes->rhs);
    for (int c = 0; c < 3; c++)
        if (problem->force[c])
            TRY(quadrature_add_load(problem->force[c], 1 / stokes->force_unit, momentum, c));
    if (stokes->rigid_modes->modes.count > 0) {
        SCOPED_FIELD Field mass = mass_lumped(stokes->velocity);
        const double share = null_space_balance(stokes->rigid_modes, mass, momentum);
        REQUIRE(
            share <= RESULTANT_TOLERANCE,
            "the boundary conditions leave a rigid motion free, and the force drives it (its net "
            "force or torque is %.0f %% of the whole), so there is no steady flow; hold it with "
            "a no-slip or free-slip wall, or balance the force",
            100 * share);
    }
    if (boundary_velocity_given(problem->boundary))
        TRY(lift_boundary(stokes, problem->boundary));
    restrict_to_unknowns(stokes, stokes->rhs);
    stokes->rhs_norm = array_norm(stokes->rhs);
    REQUIRE(isfinite(stokes->rhs_norm),
            "the force or the boundary velocity is too large to compute with");
    return STATUS_OK;
}

Status stokes_create(const Problem *problem, Stokes **stokes)
{
    const Domain *domain = problem->domain;
    const int level = problem->viscosity->level;
    OWNED(stokes) Stokes *result = NEW(Stokes, 1);
    TRY(null_spaces_create(problem->boundary, &result->rigid_modes, &result->pressure_modes));
    for (int l = level; l >= domain->depth; l--)
        TRY(layout_create(domain, l, &result->layouts[l]));
    result->boundary = problem->boundary;
    result->velocity = result->layouts[level];
    result->pressure = result->layouts[level - 1];
    result->pressure_unit = problem->unit_viscosity / domain->length;
    result->force_unit = result->pressure_unit / domain->length;

    result->constraints = constraints_create(result->velocity, problem->boundary);
    const double free_copies = (double)domain->patch_count * result->velocity->node_count -
                               (double)result->constraints->fixed.count;
    REQUIRE(parallel_sum(free_copies) > 0,
            "on level %d every velocity node lies on a wall that fixes it; use a higher --level",
            level);
    result->corners = corners_find(result->constraints, result->pressure);
    SCOPED_COEFFICIENTS Coefficients coefficients = problem_coefficients(problem, result->velocity);
    result->viscous = elliptic_create(result->velocity, 3, &coefficients, PRECISION_DOUBLE);
    result->divergence = divergence_create(result->velocity, result->pressure);
    result->buffer = array_create(
        3 * (size_t)result->velocity->node_count + result->pressure->node_count, PRECISION_DOUBLE);
    TRY(form_rhs(result, problem));
    *stokes = TAKE(result);
    return STATUS_OK;
}

void stokes_destroy(Stokes *stokes)
{
    if (!stokes)
        return;
    linear_operator_destroy(stokes->viscous);
    divergence_destroy(stokes->divergence);
    constraints_destroy(stokes->constraints);
    null_space_destroy(stokes->rigid_modes);
    null_space_destroy(stokes->pressure_modes);
    memory_free(stokes->corners.items);
    array_destroy(&stokes->rhs);
    array_destroy(&stokes->buffer);
    field_destroy(&stokes->lift);
    field_destroy(&stokes->load);
    for (int l = 0; l <= MAX_LEVEL; l++)
        layout_destroy(stokes->layouts[l]);
    memory_free(stokes);
}

static void remove_modes(const NullSpace *space, Field x)
{
    if (space->modes.count == 0)
        return;
    SCOPED_FIELD Field mass = mass_lumped(x.layout);
    null_space_remove(space, mass, x);
}

Flow stokes_to_flow(const Stokes *stokes, Array x)
{
    Flow flow = {stokes_velocity(stokes, x), stokes_pressure(stokes, x), 0};
    const bool lifted = stokes->lift.array.data;
    if (lifted)
        array_update(flow.velocity.array, 1, 1, stokes->lift.array);
    remove_modes(stokes->rigid_modes, flow.velocity);
    corners_fill(stokes->corners, flow.pressure);
    remove_modes(stokes->pressure_modes, flow.pressure);

    // The pressure does no work on the exact solution. A large hydrostatic one would on the
    // iterate.
    SCOPED_FIELD Field divergence = field_like(flow.pressure);
    divergence_apply(stokes->divergence, flow.velocity, divergence);
    corners_clear(stokes->corners, divergence);
    const Field load = lifted ? stokes->load : stokes_velocity(stokes, stokes->rhs);
    flow.work = stokes->force_unit * pow(stokes->velocity->domain->length, 3) *
                (field_dot(load, flow.velocity) - field_dot(divergence, flow.pressure));
    array_assign(flow.pressure.array, stokes->pressure_unit, flow.pressure.array);
    return flow;
}

void stokes_from_flow(const Stokes *stokes, Array x)
{
    const Field pressure = stokes_pressure(stokes, x);
    array_assign(pressure.array, 1 / stokes->pressure_unit, pressure.array);
    constraints_apply(stokes->constraints, stokes_velocity(stokes, x));
}
