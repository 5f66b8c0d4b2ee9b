#include "boundary/boundary_velocity.h"

#include "base/parallel.h"
#include "mesh/refine.h"

// A net flux is real if it exceeds the error of its quadrature by this share of the gross flux.
static const double FLUX_TOLERANCE = 1e-4;

bool boundary_velocity_given(const Boundary *boundary)
{
    for (int c = 0; c < boundary->condition_count; c++)
        if (boundary->conditions[c].velocity[0])
            return true;
    return false;
}

static Status evaluate(const BoundaryCondition *condition, Vec3 at, Vec3 *velocity)
{
    for (int c = 0; c < 3; c++)
        velocity->c[c] = function_at(condition->velocity[c], at, 0);
    REQUIRE(isfinite(vec3_norm(*velocity)), "the boundary velocity is not finite at (%g, %g, %g)",
            at.c[0], at.c[1], at.c[2]);
    return STATUS_OK;
}

static Status interpolate_owned(const Boundary *boundary, const Constraints *constraints,
                                Field field)
{
    const Layout *layout = field.layout;
    FOR_EACH_NODE (layout, patch, p) {
        const int condition = constraints_at(constraints, patch, p)->condition;
        if (condition == NO_CONDITION || !boundary->conditions[condition].velocity[0] ||
            !layout_owns(layout, patch, p))
            continue;
        Vec3 velocity;
        TRY(evaluate(&boundary->conditions[condition], layout_position(layout, patch, p),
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

typedef struct {
    double net, gross, error;
} Flux;

// Integrates over a triangle that is split `depth` times, with a rule of degree 2. Its difference
// from the centroid rule bounds the error. `area` is the outward normal of the whole triangle.
static Status add_flux(const BoundaryCondition *condition, const Vec3 corner[3], Vec3 area,
                       int depth, Flux *flux)
{
    if (depth > 0) {
        Vec3 middle[3];
        for (int v = 0; v < 3; v++)
            middle[v] = vec3_scale(0.5, vec3_add(corner[v], corner[(v + 1) % 3]));
        for (int v = 0; v < 3; v++)
            TRY(add_flux(condition, (Vec3[]){corner[v], middle[v], middle[(v + 2) % 3]},
                         vec3_scale(0.25, area), depth - 1, flux));
        return add_flux(condition, middle, vec3_scale(0.25, area), depth - 1, flux);
    }
    const Vec3 centroid = vec3_scale(1.0 / 3, vec3_add(corner[0], vec3_add(corner[1], corner[2])));
    Vec3 velocity, mean = {{0}};
    for (int v = 0; v < 3; v++) {
        TRY(evaluate(condition, vec3_scale(0.5, vec3_add(centroid, corner[v])), &velocity));
        mean = vec3_step(mean, 1.0 / 3, velocity);
    }
    TRY(evaluate(condition, centroid, &velocity));
    flux->net += vec3_dot(mean, area);
    // Tangential flow counts a little, or rounding alone would be all the flux of a driven cavity.
    flux->gross += fabs(vec3_dot(mean, area)) + 1e-3 * vec3_norm(mean) * vec3_norm(area);
    flux->error += fabs(vec3_dot(vec3_sub(mean, velocity), area));
    return STATUS_OK;
}

static Status integrate_flux(const Boundary *boundary, const int *part_of_macro,
                             const Layout *layout, Flux *fluxes)
{
    const Domain *domain = layout->domain;
    for (int s = 0; s < 4 * domain->patch_count; s++) {
        const Patch *patch = &domain->patches[s / 4];
        const int side = mesh_refined_side(4 * patch->number + s % 4, domain->depth);
        const BoundaryCondition *condition = side < 0 ? NULL : boundary_condition(boundary, side);
        if (!condition || !condition->velocity[0])
            continue;
        const Vec3 *v = patch->shape.vertex;
        TRY(add_flux(condition, (Vec3[]){v[(s + 1) % 4], v[(s + 2) % 4], v[(s + 3) % 4]},
                     tetrahedron_face_area(&patch->shape, s % 4), MAX(layout->patch_level, 2),
                     &fluxes[part_of_macro[patch->macro]]));
    }
    return STATUS_OK;
}

Status boundary_velocity_check_flux(const Boundary *boundary, const NullSpace *pressure_modes,
                                    const Layout *layout)
{
    Flux fluxes[MAX_MESH_PARTS] = {{0}};
    TRY(status_agree(integrate_flux(boundary, pressure_modes->part_of_macro, layout, fluxes)));
    parallel_reduce(fluxes, 3 * MAX_MESH_PARTS, MPI_DOUBLE, MPI_SUM);
    for (size_t m = 0; m < pressure_modes->modes.count; m++) {
        const Flux *flux = &fluxes[pressure_modes->modes.items[m].part];
        REQUIRE(fabs(flux->net) <= flux->error + FLUX_TOLERANCE * flux->gross,
                "the boundary velocities carry a net flux of %g %s a closed domain, which an "
                "incompressible flow cannot take; balance them, or make a boundary open",
                fabs(flux->net), flux->net < 0 ? "into" : "out of");
    }
    return STATUS_OK;
}
