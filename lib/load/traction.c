#include "load/traction.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "boundary/facet.h"
#include "mesh/precision.h"

// A wall is deep where it should bear this share of the whole background's pressure. It faces
// upwards if its slope is below 60 degrees.
static const double DEEP = 0.05, UPWARDS = 0.5;
// The normal of a quadratic face is off that of its surface by at most this share of the angle
// through which it turns. On average, that leaves the second share of the tolerance used.
static const double TILT_PER_TURN = 0.25, MEAN_TILT = 0.15;

static bool is_open(const BoundaryCondition *condition)
{
    return condition && condition->kind == BOUNDARY_OPEN;
}

static bool has_traction(const BoundaryCondition *condition)
{
    return is_open(condition) && condition->given[0];
}

static bool is_any(const BoundaryCondition *condition)
{
    return true;
}

static bool is_on_sphere(const Tractions *tractions, int side)
{
    return !isnan(level_faces_height(tractions->spheres, side));
}

// The normal of the surface that a side stands for, by which a user would write a pressure on it.
static Vec3 true_normal(const Tractions *tractions, int side, Vec3 point)
{
    const Vec3 normal = boundary_normal(tractions->boundary, side, point);
    return is_on_sphere(tractions, side)
               ? vec3_scale(copysign(1, vec3_dot(normal, point)), vec3_unit(point))
               : normal;
}

// A point of a side's true surface, off its lines of symmetry. There are three.
static Vec3 sample_point(const Mesh *mesh, int side, int sample)
{
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    const Map map = map_of(mesh, side / 4);
    double weights[4] = {0};
    for (int c = 0; c < 3; c++)
        weights[face_corner(side, sample + c)] = (double[]){0.7, 0.2, 0.1}[c];
    return map_point(&map, tetrahedron_point(&shape, weights));
}

static double sine_between(Vec3 traction, Vec3 normal)
{
    const double size = vec3_norm(traction);
    return size > 0 ? vec3_norm(vec3_cross(traction, normal)) / size : 0;
}

static bool is_quadratic(const Mesh *mesh, int side)
{
    const Map map = map_of(mesh, side / 4);
    return map.kind == CURVATURE_QUADRATIC && map_wall_is_curved(&map, side % 4);
}

// In radians, how far true_normal() may be off.
static double normal_tolerance(const Tractions *tractions, int side)
{
    const Mesh *mesh = tractions->boundary->mesh;
    if (is_on_sphere(tractions, side))
        return 0;
    const double rounding = mesh_is_rounded(mesh) ? mesh_side_tilt_tolerance(mesh, side) : 0;
    if (!is_quadratic(mesh, side))
        return rounding;
    Vec3 normals[3];
    for (int sample = 0; sample < 3; sample++)
        normals[sample] = true_normal(tractions, side, sample_point(mesh, side, sample));
    double turn = 0;
    for (int sample = 0; sample < 3; sample++)
        turn = fmax(turn, sine_between(normals[sample], normals[(sample + 1) % 3]));
    return rounding + TILT_PER_TURN * turn;
}

// The traction that a side is given, along the normal if it is meant for a pressure.
static Vec3 given_traction(const Tractions *tractions, int side, Vec3 point, Vec3 normal)
{
    const Vec3 traction =
        boundary_given(boundary_condition(tractions->boundary, side), point, normal);
    const bool is_pressure = tractions->pressure_tilt[tractions->boundary->of_side[side]] > 0 &&
                             sine_between(traction, normal) < normal_tolerance(tractions, side);
    return is_pressure
               ? vec3_scale(copysign(vec3_norm(traction), vec3_dot(traction, normal)), normal)
               : traction;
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
        normal = true_normal(tractions, side, point);
        traction = given_traction(tractions, side, point, normal);
    }
    const Vec3 excess = vec3_step(traction, pressure.p0, normal);
    const double scale = background_pressure_scale(background, side / 4) + fabs(pressure.p0);
    return vec3_norm(excess) < BACKGROUND_ROUNDING * scale ? (Vec3){{0}} : excess;
}

// A traction is meant for a pressure if it is nowhere further from the normal than the normal is
// uncertain. Taken as it is, that difference would be a shear in proportion to the whole pressure.
static double find_pressure_tilt(const Tractions *tractions, int condition)
{
    const Boundary *boundary = tractions->boundary;
    double largest_sine = 0, sines = 0, tolerances = 0;
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        if (boundary->of_side[side] != condition)
            continue;
        const double tolerance = normal_tolerance(tractions, side);
        for (int sample = 0; sample < 3; sample++) {
            const Vec3 point = sample_point(boundary->mesh, side, sample);
            const Vec3 normal = true_normal(tractions, side, point);
            const double sine = sine_between(
                boundary_given(&boundary->conditions[condition], point, normal), normal);
            if (sine > tolerance + BACKGROUND_ROUNDING)
                return 0;
            largest_sine = fmax(largest_sine, sine);
            sines += sine;
            tolerances += is_quadratic(boundary->mesh, side) ? MEAN_TILT * tolerance : tolerance;
        }
    }
    return largest_sine > BACKGROUND_ROUNDING && sines <= tolerances ? largest_sine : 0;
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
        const Vec3 point = sample_point(boundary->mesh, side, 0);
        const Vec3 normal = true_normal(tractions, side, point);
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
                            const int *part_of_macro)
{
    Tractions *tractions = NEW(Tractions, 1);
    *tractions = (Tractions){boundary, background, part_of_macro,
                             .pressure_tilt = NEW(double, boundary->condition_count)};
    for (int c = 0; c < boundary->condition_count; c++) {
        if (!has_traction(&boundary->conditions[c]))
            continue;
        if (!tractions->spheres)
            tractions->spheres = level_faces_create(boundary->mesh, &(Vertical){.radial = true});
        tractions->pressure_tilt[c] = find_pressure_tilt(tractions, c);
    }
    for (int part = 0; tractions->spheres && part < background_part_count(background); part++)
        find_ambient(tractions, background, part);
    return tractions;
}

void tractions_destroy(Tractions *tractions)
{
    if (!tractions)
        return;
    level_faces_destroy(tractions->spheres);
    memory_free(tractions->pressure_tilt);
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
        background_vertical(background) && boundary_velocity_given(boundary) ? is_any : is_open;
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
