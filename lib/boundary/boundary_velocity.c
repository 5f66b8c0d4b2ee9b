#include "boundary/boundary_velocity.h"

#include "base/parallel.h"
#include "boundary/facet.h"
#include "boundary/flux.h"

// A net flux below this share of the integral of |u| is only rounding.
static const double ROUNDING = 1e-14;
// Velocities that carry less than this share of the flux are not scaled to balance it.
static const double LEAST_ADJUSTABLE = 1e-3;

enum { IN, OUT };

// Of one part of the mesh, at the nodes.
typedef struct {
    double flux[2];       // in and out, both positive
    double adjustable[2]; // the same of the velocities across the walls, which are what is scaled
    double speed;         // the integral of |u|
} NodalFlux;

Status boundary_velocity_at_node(const Boundary *boundary, const Constraint *constraint, Vec3 point,
                                 Vec3 *velocity)
{
    if (constraint->condition != NO_CONDITION)
        return boundary_velocity(&boundary->conditions[constraint->condition], point, (Vec3){{0}},
                                 velocity);
    double speeds[FIXED];
    for (int w = 0; w < constraint->count; w++) {
        const Wall *wall = &constraint->walls[w];
        Vec3 across;
        TRY(boundary_velocity(&boundary->conditions[wall->condition], point, wall->normal,
                              &across));
        speeds[w] = vec3_dot(across, wall->normal);
    }
    *velocity = constraint_velocity(constraint, speeds);
    return STATUS_OK;
}

static Status interpolate_owned(const Boundary *boundary, const Constraints *constraints,
                                Field field)
{
    const Layout *layout = field.layout;
    FOR_EACH_NODE (layout, patch, p) {
        const Constraint *constraint = constraints_at(constraints, patch, p);
        if (constraint->count == 0 || !layout_owns(layout, patch, p))
            continue;
        Vec3 velocity;
        TRY(boundary_velocity_at_node(boundary, constraint, layout_position(layout, patch, p),
                                      &velocity));
        field_set3(field, layout_copy(layout, patch, p), velocity);
    }
    return STATUS_OK;
}

Status boundary_velocity_interpolate(const Boundary *boundary, const Constraints *constraints,
                                     Field velocity)
{
    TRY(status_agree(interpolate_owned(boundary, constraints, velocity)));
    field_make_consistent(velocity);
    return STATUS_OK;
}

double boundary_velocity_largest(Field velocity)
{
    double largest = 0;
    FOR_EACH_NODE (velocity.layout, patch, p)
        largest =
            fmax(largest, vec3_norm(field_get3(velocity, layout_copy(velocity.layout, patch, p))));
    return parallel_max(largest);
}

// At each node, the direction in which its velocity crosses the boundary. A wall that it runs along
// has no part in that, so the correction makes none leak.
static Field crossing_directions(const Boundary *boundary, Field velocity)
{
    const Field directions = field_like(velocity);
    for (Facet facet = facet_start(boundary, velocity.layout, boundary_holds); facet_next(&facet);)
        for (int v = 0; v < 3; v++) {
            const double flux = vec3_dot(field_get3(velocity, facet.copy[v]), facet.area);
            field_add3(directions, facet.copy[v], vec3_scale(fabs(flux), vec3_unit(facet.area)));
        }
    field_make_consistent(directions);
    return directions;
}

// The part of a velocity that lies along a direction, and that the constraint holds.
static Vec3 part_along(const Constraint *constraint, Vec3 velocity, Vec3 direction)
{
    const Vec3 held = vec3_sub(direction, constraint_project(constraint, direction));
    if (vec3_norm(held) == 0)
        return held;
    return vec3_scale(vec3_dot(velocity, vec3_unit(held)), vec3_unit(held));
}

// Sums the fluxes, and replaces the directions by the velocities along them, in owned form.
static void measure(const Constraints *constraints, const int *part_of_macro, Field areas,
                    Field velocity, Field across, NodalFlux fluxes[MAX_MESH_PARTS])
{
    const Layout *layout = velocity.layout;
    field_keep_owners(across);
    FOR_EACH_NODE (layout, patch, p) {
        const Constraint *constraint = constraints_at(constraints, patch, p);
        if (constraint->count == 0 || !layout_owns(layout, patch, p))
            continue;
        const int copy = layout_copy(layout, patch, p);
        const Vec3 u = field_get3(velocity, copy), area = field_get3(areas, copy);
        field_set3(across, copy, part_along(constraint, u, field_get3(across, copy)));
        NodalFlux *sum = &fluxes[part_of_macro[layout->domain->patches[patch].macro]];
        const double out = vec3_dot(u, area), scaled = vec3_dot(field_get3(across, copy), area);
        sum->flux[out > 0 ? OUT : IN] += fabs(out);
        sum->adjustable[scaled > 0 ? OUT : IN] += fabs(scaled);
        sum->speed += vec3_norm(u) * vec3_norm(area);
    }
    parallel_reduce(fluxes, MAX_MESH_PARTS * sizeof *fluxes / sizeof(double), MPI_DOUBLE, MPI_SUM);
}

// The shares by which the velocities across the walls must grow, where they enter and where they
// leave. `inflow` is that of the formulas.
static Status choose_growth(const NodalFlux *nodal, double inflow, double growth[2],
                            FluxCorrection *correction)
{
    const double least = fmin(nodal->flux[IN], nodal->flux[OUT]);
    const double most = fmax(nodal->flux[IN], nodal->flux[OUT]);
    if (most - least <= ROUNDING * nodal->speed)
        return STATUS_OK;
    const double target = fmax(least, fmin(inflow, most));
    for (int way = IN; way <= OUT; way++) {
        if (target == nodal->flux[way])
            continue;
        const bool adjustable = nodal->adjustable[way] > LEAST_ADJUSTABLE * most;
        REQUIRE(adjustable || inflow == 0,
                "the boundary velocities are balanced, but their %s passes between the nodes; use "
                "a higher --level",
                way == IN ? "inflow" : "outflow");
        growth[way] = adjustable ? (target - nodal->flux[way]) / nodal->adjustable[way] : 0;
    }
    if (inflow > 0)
        correction->of_inflow = fmax(correction->of_inflow, (most - least) / inflow);
    return STATUS_OK;
}

Status boundary_velocity_balance(const Boundary *boundary, const Constraints *constraints,
                                 const NullSpace *pressure_modes, Field areas, Field velocity,
                                 FluxCorrection *correction)
{
    const Layout *layout = velocity.layout;
    double inflow[MAX_MESH_PARTS] = {0}, growth[MAX_MESH_PARTS][2] = {{0}};
    TRY(flux_check(boundary, pressure_modes, layout->level, inflow));

    SCOPED_FIELD Field change = crossing_directions(boundary, velocity);
    NodalFlux fluxes[MAX_MESH_PARTS] = {0};
    measure(constraints, pressure_modes->part_of_macro, areas, velocity, change, fluxes);
    const double area_unit = pow(layout->domain->length, 2);
    for (size_t m = 0; m < pressure_modes->modes.count; m++) {
        const int part = pressure_modes->modes.items[m].part;
        TRY(choose_growth(&fluxes[part], inflow[part] / area_unit, growth[part], correction));
    }

    FOR_EACH_NODE (layout, patch, p) {
        const int copy = layout_copy(layout, patch, p);
        const int part = pressure_modes->part_of_macro[layout->domain->patches[patch].macro];
        const Vec3 across = field_get3(change, copy);
        const int way = vec3_dot(across, field_get3(areas, copy)) > 0 ? OUT : IN;
        field_set3(change, copy, vec3_scale(growth[part][way], across));
    }
    field_make_consistent(change);
    correction->speed_change = boundary_velocity_largest(change);
    correction->largest_speed = boundary_velocity_largest(velocity);
    array_update(velocity.array, 1, 1, change.array);
    return STATUS_OK;
}
