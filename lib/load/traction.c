#include "load/traction.h"

#include "base/parallel.h"
#include "boundary/facet.h"

// A wall is deep where it should bear this share of the whole background's pressure. It faces
// upwards if its slope is below 60 degrees.
static const double DEEP = 0.05, UPWARDS = 0.5;

static bool is_loaded(const BoundaryCondition *condition)
{
    return condition->kind == BOUNDARY_OPEN && !condition->lithostatic;
}

static bool is_open(const BoundaryCondition *condition)
{
    return condition->kind == BOUNDARY_OPEN;
}

static bool is_any(const BoundaryCondition *condition)
{
    return true;
}

static Vec3 excess_traction(const Facet *facet, const Background *background, Vec3 point)
{
    if (!is_loaded(facet->condition))
        return (Vec3){{0}};
    const Vec3 normal = vec3_unit(facet->area);
    return background_excess_traction(background, facet->macro, point, normal,
                                      boundary_given(facet->condition, point, normal));
}

static Status add_load(const Boundary *boundary, const Background *background, double factor,
                       Field load)
{
    for (Facet facet = facet_start(boundary, load.layout, is_loaded); facet_next(&facet);)
        for (int q = 0; q < FACET_POINTS; q++) {
            const Vec3 at = facet_point(&facet, q);
            const Vec3 traction = excess_traction(&facet, background, at);
            REQUIRE(isfinite(vec3_norm(traction)), "the traction is not finite at (%g, %g, %g)",
                    at.c[0], at.c[1], at.c[2]);
            const double weight = factor * vec3_norm(facet.area) / FACET_POINTS;
            for (int v = 0; v < 3; v++)
                field_add3(load, facet.copy[v], vec3_scale(weight * facet_basis(v, q), traction));
        }
    return STATUS_OK;
}

Status traction_add_load(const Boundary *boundary, const Background *background, double factor,
                         Field load)
{
    return status_agree(add_load(boundary, background, factor, load));
}

double traction_work_correction(const Boundary *boundary, const Background *background,
                                Field velocity)
{
    // A wall that moves also moves the nodes that it shares with the walls beside it.
    ConditionFilter *crossed = background && boundary_velocity_given(boundary) ? is_any : is_open;
    double work = 0;
    for (Facet facet = facet_start(boundary, velocity.layout, crossed); facet_next(&facet);) {
        Vec3 nodal[3];
        for (int v = 0; v < 3; v++)
            nodal[v] = field_get3(velocity, facet.copy[v]);
        for (int q = 0; q < FACET_POINTS; q++) {
            const Vec3 at = facet_point(&facet, q), u = facet_interpolate(nodal, q);
            const double p0 = background_pressure(background, facet.macro, at);
            const Vec3 excess = excess_traction(&facet, background, at);
            work += p0 * vec3_dot(u, facet.area) - vec3_norm(facet.area) * vec3_dot(u, excess);
        }
    }
    return parallel_sum(work) / FACET_POINTS;
}

int traction_find_unsupported(const Boundary *boundary, const Background *background,
                              const Vertical *vertical)
{
    for (int side = 0; background && side < 4 * boundary->mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (!condition || !is_loaded(condition) || condition->given[0])
            continue;
        const Vec3 centre = boundary_centre(boundary, side);
        const Vec3 normal = vec3_unit(boundary_area(boundary, side));
        if (vec3_dot(normal, vertical_up(vertical, centre)) < UPWARDS &&
            fabs(background_pressure(background, side / 4, centre)) >
                DEEP * background_pressure_scale(background, side / 4))
            return side;
    }
    return -1;
}
