#include "stokes/stokes.h"

#include "base/parallel.h"
#include "base/timer.h"
#include "field/packing.h"
#include "field/sample.h"
#include "load/isostasy.h"
#include "load/skin.h"
#include "operator/elliptic.h"
#include "operator/mass.h"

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

size_t stokes_packed_length(const Stokes *stokes)
{
    return packing_length(stokes->velocity, 3) + packing_length(stokes->pressure, 1);
}

void stokes_pack(const Stokes *stokes, Array vector, Array packed)
{
    const size_t first = packing_length(stokes->velocity, 3);
    packing_pack(stokes_velocity(stokes, vector), array_slice(packed, 0, first));
    packing_pack(stokes_pressure(stokes, vector),
                 array_slice(packed, first, packed.length - first));
}

void stokes_unpack(const Stokes *stokes, Array packed, Array vector)
{
    const size_t first = packing_length(stokes->velocity, 3);
    packing_unpack(array_slice(packed, first, packed.length - first),
                   stokes_pressure(stokes, vector));
    packing_unpack(array_slice(packed, 0, first), stokes_velocity(stokes, vector));
}

static void restrict_to_unknowns(const Stokes *stokes, Array y)
{
    field_make_owned(stokes_velocity(stokes, y));
    field_make_owned(stokes_pressure(stokes, y));
    constraints_apply(stokes->constraints, stokes_velocity(stokes, y));
    corners_clear(stokes->corners, stokes_pressure(stokes, y));
}

// One batch of a field in double. If it is not already, it is converted into the buffer.
static Array widened(Field field, int batch, Array buffer, size_t position)
{
    const Array part = field_batch_array(field, batch);
    if (part.precision == PRECISION_DOUBLE)
        return part;
    const Array wide = array_slice(buffer, position, part.length);
    array_assign(wide, 1, part);
    return wide;
}

// All three blocks work on a batch while it is in cache.
void stokes_apply(const Stokes *stokes, Array x, Array y)
{
    const size_t velocity_length = 3 * (size_t)stokes->velocity->node_count;
    for (int b = 0; b < stokes->velocity->domain->batch_count; b++) {
        const Array u = widened(stokes_velocity(stokes, x), b, stokes->buffer, 0);
        const Array p = widened(stokes_pressure(stokes, x), b, stokes->buffer, velocity_length);
        const Array momentum = field_batch_array(stokes_velocity(stokes, y), b);
        // Rounded to single precision, a velocity leaks through an oblique wall.
        constraints_apply_slip_batch(stokes->constraints, b, u);
        elliptic_apply_batch(stokes->viscous, b, u.data, momentum.data);
        divergence_apply_batch(stokes->divergence, b, u, p, momentum,
                               field_batch_array(stokes_pressure(stokes, y), b));
    }
    if (stokes->soft_mean)
        soft_mean_correct(stokes->soft_mean, stokes_velocity(stokes, x), stokes_pressure(stokes, x),
                          stokes_velocity(stokes, y), stokes_pressure(stokes, y));
    restrict_to_unknowns(stokes, y);
}

void stokes_centre_pressure(const Stokes *stokes, Field p)
{
    if (stokes->soft_mean)
        soft_mean_centre(stokes->soft_mean, p);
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

// The sum of the continuity equations is the flux through the walls, so -B^T 1 is their area.
static Status balance_lift(Stokes *stokes)
{
    SCOPED_FIELD Field ones = field_create(stokes->pressure, 1, PRECISION_DOUBLE);
    FOR_EACH_NODE (stokes->pressure, patch, p)
        field_set(ones, layout_copy(stokes->pressure, patch, p), 0, 1);
    SCOPED_FIELD Field areas = field_like(stokes->lift);
    divergence_apply_transpose(stokes->divergence, -1, ones, (Field){0}, (Field){0}, areas);
    field_make_consistent(areas);
    return boundary_velocity_balance(stokes->boundary, stokes->constraints, stokes->pressure_modes,
                                     areas, stokes->lift, &stokes->flux_correction);
}

// Moves the prescribed velocities to the right-hand side.
static Status lift_boundary(Stokes *stokes)
{
    const Field momentum = stokes_velocity(stokes, stokes->rhs);
    const Field continuity = stokes_pressure(stokes, stokes->rhs);
    stokes->lift = field_like(momentum);
    TRY(boundary_velocity_interpolate(stokes->boundary, stokes->constraints, stokes->lift));
    if (stokes->pressure_modes->modes.count > 0)
        TRY(balance_lift(stokes));
    stokes->load = field_like(momentum);
    array_assign(stokes->load.array, 1, momentum.array);
    stokes->viscous->apply(stokes->viscous, stokes->lift, momentum, &(Update){.rhs = stokes->load});
    divergence_apply(stokes->divergence, stokes->lift, continuity);
    array_assign(continuity.array, -1, continuity.array);

    // The equations that remain must make up for what the corners' dropped ones leave.
    SCOPED_FIELD Field mass = mass_lumped(stokes->pressure);
    corners_clear(stokes->corners, mass);
    corners_clear(stokes->corners, continuity);
    null_space_balance(stokes->pressure_modes, mass, continuity);
    return STATUS_OK;
}

// An ambient pressure balances itself, and so does the weight of a planet with a free surface, as
// far as the facets are even. So both belong to the whole that a resultant is measured against.
// Returns the load's share of that whole.
static double share_beside_background(const Stokes *stokes, Field load)
{
    const Vertical *vertical = background_vertical(stokes->background);
    double taken_out = stokes->tractions->ambient_force / pow(load.layout->domain->length, 2);
    if (vertical && vertical->radial && !boundary_is_lithostatic(stokes->boundary))
        taken_out += background_pressure_scale(stokes->background, 0);
    if (taken_out == 0)
        return 1;
    double sum = 0;
    FOR_EACH_NODE (load.layout, patch, p)
        sum += vec3_norm(field_get3(load, layout_copy(load.layout, patch, p)));
    sum = stokes->pressure_unit * parallel_sum(sum);
    return sum / (sum + taken_out);
}

static Status balance_load(Stokes *stokes, Field load)
{
    SCOPED_FIELD Field mass = mass_lumped(stokes->velocity);
    const double own_share = share_beside_background(stokes, load);
    stokes->resultant = null_space_balance(stokes->rigid_modes, mass, load);
    const double share = own_share * stokes->resultant;
    REQUIRE(share <= RESULTANT_TOLERANCE,
            "the boundary conditions leave a rigid motion free, and the force drives it (its net "
            "force or torque is %.0f %% of the whole), so there is no steady flow; hold it with "
            "a no-slip or free-slip wall, or balance the force",
            100 * share);
    return STATUS_OK;
}

static void find_background(Stokes *stokes, const Problem *problem)
{
    TIMED("set-up: background");
    const BackgroundRequest request = {problem->force, problem->vertical,
                                       boundary_is_lithostatic(stokes->boundary), problem->as_is};
    const int *part_of_macro = stokes->pressure_modes->part_of_macro;
    stokes->background = background_create(&request, stokes->boundary->mesh, part_of_macro);
    stokes->tractions =
        tractions_create(stokes->boundary, stokes->background, part_of_macro, problem->as_is);
}

static Status add_body_load(Stokes *stokes, const Problem *problem, Field momentum)
{
    LoadNotes notes = {0};
    const Status status = quadrature_add_load(problem->force, stokes->background,
                                              1 / stokes->force_unit, momentum, &notes);
    if (problem->body_load) {
        *problem->body_load = (BodyLoad){field_like(momentum), notes.subgrid};
        array_assign(problem->body_load->whole.array, 1, momentum.array);
    } else {
        memory_free(notes.subgrid.items);
    }
    TRY(status);
    stokes->misses_skin =
        problem->force->density &&
        skin_is_missed(stokes->boundary, stokes->velocity, problem->force, stokes->background,
                       parallel_max(notes.largest), &stokes->skin);
    return STATUS_OK;
}

void body_load_release(BodyLoad *load)
{
    field_destroy(&load->whole);
    memory_free(load->subgrid.items);
}

static Status form_rhs(Stokes *stokes, const Problem *problem)
{
    stokes->rhs = stokes_vector(stokes);
    const Field momentum = stokes_velocity(stokes, stokes->rhs);
    const double load_unit = stokes->pressure_unit * pow(stokes->velocity->domain->length, 2);
    find_background(stokes, problem);
    TRY(add_body_load(stokes, problem, momentum));
    TRY(traction_add_load(stokes->tractions, 1 / load_unit, momentum));
    isostasy_balance(stokes->tractions, stokes->rigid_modes, load_unit, momentum);
    if (stokes->rigid_modes->modes.count > 0)
        TRY(balance_load(stokes, momentum));
    if (boundary_velocity_given(stokes->boundary))
        TRY(lift_boundary(stokes));
    restrict_to_unknowns(stokes, stokes->rhs);
    stokes->rhs_norm = array_norm(stokes->rhs);
    REQUIRE(isfinite(stokes->rhs_norm),
            "the force, the traction or the boundary velocity is too large to compute with");
    return STATUS_OK;
}

Status stokes_create(const Problem *problem, Stokes **stokes)
{
    const int level = problem->hierarchy->finest;
    const Domain *domain = problem->hierarchy->domains[level];
    OWNED(stokes) Stokes *result = NEW(Stokes, 1);
    TRY(null_spaces_create(problem->boundary, &result->rigid_modes, &result->pressure_modes));
    result->hierarchy = problem->hierarchy;
    result->boundary = problem->boundary;
    result->velocity = problem->hierarchy->layouts[level];
    result->pressure = problem->hierarchy->restricted[level - 1];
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
    if (result->constraints->turn)
        result->soft_mean =
            soft_mean_create(problem->boundary, result->constraints, result->pressure_modes,
                             result->viscous, result->pressure);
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
    tractions_destroy(stokes->tractions);
    background_destroy(stokes->background);
    null_space_destroy(stokes->rigid_modes);
    null_space_destroy(stokes->pressure_modes);
    memory_free(stokes->corners.items);
    array_destroy(&stokes->rhs);
    array_destroy(&stokes->buffer);
    soft_mean_destroy(stokes->soft_mean);
    field_destroy(&stokes->lift);
    field_destroy(&stokes->load);
    memory_free(stokes);
}

static void remove_modes(const NullSpace *space, Field x)
{
    if (space->modes.count == 0)
        return;
    SCOPED_FIELD Field mass = mass_lumped(x.layout);
    null_space_remove(space, mass, x);
}

void stokes_remove_rigid_modes(const Stokes *stokes, Field velocity)
{
    remove_modes(stokes->rigid_modes, velocity);
}

// The integral of f . u, for the pressure p + p0. Neither does work on the exact solution, though a
// large one would on the iterate; but p0 does on the boundary, and on a source in the corners.
static double work_of_force(const Stokes *stokes, Field velocity, Field p, Field p0)
{
    const Field load =
        stokes->lift.array.data ? stokes->load : stokes_velocity(stokes, stokes->rhs);
    SCOPED_FIELD Field divergence = field_like(p);
    divergence_apply(stokes->divergence, velocity, divergence);
    double work = field_dot(load, velocity) + corners_dot(stokes->corners, divergence, p0);
    corners_clear(stokes->corners, divergence);
    work -= field_dot(divergence, p);
    return stokes->force_unit * pow(stokes->velocity->domain->length, 3) * work +
           traction_work_correction(stokes->tractions, velocity);
}

Flow stokes_to_flow(const Stokes *stokes, Array x)
{
    Flow flow = {stokes_velocity(stokes, x), stokes_pressure(stokes, x), 0};
    if (stokes->lift.array.data)
        array_update(flow.velocity.array, 1, 1, stokes->lift.array);
    stokes_remove_rigid_modes(stokes, flow.velocity);
    corners_fill(stokes->corners, flow.pressure);
    remove_modes(stokes->pressure_modes, flow.pressure);

    SCOPED_FIELD Field p0 = field_like(flow.pressure);
    background_add_to_field(stokes->background, 1 / stokes->pressure_unit, p0);
    remove_modes(stokes->pressure_modes, p0);
    flow.work = work_of_force(stokes, flow.velocity, flow.pressure, p0);
    array_update(flow.pressure.array, stokes->pressure_unit, stokes->pressure_unit, p0.array);
    return flow;
}

Field stokes_dynamic_pressure(const Stokes *stokes, const Flow *flow)
{
    const Field dynamic = field_like(flow->pressure);
    array_assign(dynamic.array, 1, flow->pressure.array);
    background_add_to_field(stokes->background, -1, dynamic);
    return dynamic;
}

// The background is removed first: interpolated from another level, its error may exceed the rest.
void stokes_from_solution(const Stokes *stokes, Solution *solution, Array x)
{
    const Field velocity = stokes_velocity(stokes, x), pressure = stokes_pressure(stokes, x);
    background_add_to_solution(stokes->background, -1, solution);
    sample_from_shards(solution, velocity, pressure);
    array_assign(pressure.array, 1 / stokes->pressure_unit, pressure.array);
    remove_modes(stokes->pressure_modes, pressure);
    stokes_centre_pressure(stokes, pressure);
    constraints_apply(stokes->constraints, velocity);
}
