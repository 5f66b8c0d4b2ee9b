#include "load/traction.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "boundary/facet.h"

// A wall is deep where it should bear this share of the whole background's pressure. It faces
// upwards if its slope is below 60 degrees.
static const double DEEP = 0.05, UPWARDS = 0.5;

static bool is_open(const BoundaryCondition *condition)
{
    return condition && condition->kind == BOUNDARY_OPEN;
}

static bool has_traction(const BoundaryCondition *condition)
{
    return is_open(condition) && condition->given[0];
}

Vec3 traction_excess(const Tractions *tractions, int side, Vec3 point, Vec3 normal)
{
    const Background *background = tractions->background;
    const BoundaryCondition *condition = boundary_condition(tractions->boundary, side);
    const WallPressure pressure = background_on_wall(background, side, point);
    Vec3 traction = {{0}};
    if (condition->lithostatic) {
        const double support = tractions->support[tractions->part_of_macro[side / 4]];
        traction = vec3_scale(-pressure.overburden - support, normal);
    } else if (has_traction(condition)) {
        const IntendedTraction given = intended_traction(tractions->given, side, point);
        traction = given.traction;
        normal = given.normal;
    }
    const Vec3 excess = vec3_step(traction, pressure.p0, normal);
    const double scale = background_pressure_scale(background, side / 4) + fabs(pressure.p0);
    return vec3_norm(excess) < BACKGROUND_ROUNDING * scale ? (Vec3){{0}} : excess;
}

static void find_ambient(Tractions *tractions, Background *background, int part)
{
    const Boundary *boundary = tractions->boundary;
    SCOPED LIST(double) pressures = {0};
    double area = 0;
    bool given = false;
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        if (tractions->part_of_macro[side / 4] != part ||
            !is_open(boundary_condition(boundary, side)))
            continue;
        const Vec3 point = boundary_centre(boundary, side);
        const Vec3 normal = has_traction(boundary_condition(boundary, side))
                                ? intended_traction(tractions->given, side, point).normal
                                : boundary_normal(boundary, side, point);
        const double pressure = -vec3_dot(traction_excess(tractions, side, point, normal), normal);
        LIST_PUSH(pressures, isfinite(pressure) ? pressure : 0);
        area += vec3_norm(boundary_area(boundary, side));
        given |= has_traction(boundary_condition(boundary, side));
    }
    if (!given)
        return;
    const double ambient = sort_median(pressures.items, pressures.count);
    background_set_ambient(background, part, ambient);
    tractions->ambient_force += area * fabs(ambient);
}

Tractions *tractions_create(const Boundary *boundary, Background *background,
                            const int *part_of_macro, bool as_is)
{
    Tractions *tractions = NEW(Tractions, 1);
    *tractions = (Tractions){boundary, background, part_of_macro, .given = NULL};
    for (int c = 0; !tractions->given && c < boundary->condition_count; c++)
        if (has_traction(&boundary->conditions[c]))
            tractions->given = intended_tractions_create(boundary, as_is);
    for (int part = 0; tractions->given && !as_is && part < background_part_count(background);
         part++)
        find_ambient(tractions, background, part);
    return tractions;
}

void tractions_destroy(Tractions *tractions)
{
    if (!tractions)
        return;
    intended_tractions_destroy(tractions->given);
    memory_free(tractions);
}

static Vec3 excess_on_facet(const Tractions *tractions, const Facet *facet, Vec3 point)
{
    return is_open(facet->condition)
               ? traction_excess(tractions, facet->side, point, vec3_unit(facet->area))
               : (Vec3){{0}};
}

static Status add_load(const Tractions *tractions, double factor, Field load)
{
    for (Facet facet = facet_start(tractions->boundary, load.layout, is_open); facet_next(&facet);)
        for (int q = 0; q < FACET_POINTS; q++) {
            const Vec3 at = facet_point(&facet, q);
            const Vec3 traction = excess_on_facet(tractions, &facet, at);
            REQUIRE(isfinite(vec3_norm(traction)), "the traction is not finite at (%g, %g, %g)",
                    at.c[0], at.c[1], at.c[2]);
            const double weight = factor * vec3_norm(facet.area) / FACET_POINTS;
            for (int v = 0; v < 3; v++)
                field_add3(load, facet.copy[v], vec3_scale(weight * facet_basis(v, q), traction));
        }
    return STATUS_OK;
}

Status traction_add_load(const Tractions *tractions, double factor, Field load)
{
    return status_agree(add_load(tractions, factor, load));
}

double traction_work_correction(const Tractions *tractions, Field velocity)
{
    const Boundary *boundary = tractions->boundary;
    const Background *background = tractions->background;
    // A wall that moves also moves the nodes that it shares with the walls beside it.
    ConditionFilter *crossed =
        background_vertical(background) && boundary_velocity_given(boundary) ? facet_any : is_open;
    double work = 0;
    for (Facet facet = facet_start(boundary, velocity.layout, crossed); facet_next(&facet);) {
        Vec3 nodal[3];
        for (int v = 0; v < 3; v++)
            nodal[v] = field_get3(velocity, facet.copy[v]);
        for (int q = 0; q < FACET_POINTS; q++) {
            const Vec3 at = facet_point(&facet, q), u = facet_interpolate(nodal, q);
            const double weight = background_on_wall(background, facet.side, at).p0 -
                                  background_ambient(background, facet.macro);
            work += weight * vec3_dot(u, facet.area) -
                    vec3_norm(facet.area) * vec3_dot(u, excess_on_facet(tractions, &facet, at));
        }
    }
    return parallel_sum(work) / FACET_POINTS;
}

int traction_find_unsupported(const Tractions *tractions, const Vertical *vertical)
{
    const Boundary *boundary = tractions->boundary;
    for (int side = 0; vertical && side < 4 * boundary->mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (!is_open(condition) || condition->lithostatic || has_traction(condition))
            continue;
        const Vec3 centre = boundary_centre(boundary, side);
        const Vec3 normal = vec3_unit(boundary_area(boundary, side));
        if (vec3_dot(normal, vertical_up(vertical, centre)) < UPWARDS &&
            fabs(background_on_wall(tractions->background, side, centre).overburden) >
                DEEP * background_pressure_scale(tractions->background, side / 4))
            return side;
    }
    return -1;
}
