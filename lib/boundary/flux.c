// Each face of a macro is swept by lines, and Simpson's rule is bisected both along and across
// them. A step then costs a few values per bisection, where cutting triangles would double the
// work.
#include "boundary/flux.h"

#include "base/parallel.h"
#include "geometry/map.h"
#include "mesh/precision.h"

#include <string.h>

// A net flux is real above this share of the inflow, which allows for speeds that were balanced to
// three or four digits, plus a share of the integral of |u|. That allows for components with
// four digits, and along a curved wall for their interpolation from a table.
static const double IMBALANCE = 1e-3, LEAKAGE = 1e-4, CURVED_LEAKAGE = 1e-3;
// The integration goes on until its error is this share of what is allowed, or of the net flux.
static const double ERROR_OF_ALLOWED = 0.3, ERROR_OF_NET = 3e-4;
// An interval is not bisected once its error is this share of its integral of |u|.
static const double SMOOTH = 1e-6;
// Formulas are not evaluated quite on a face's edges, where they may end or jump.
static const double INSET = 1e-10;
// The cosine of 44 degrees. The vertices of an icosahedron's face lie 37 from its normal.
static const double ROUND = 0.72;

// Each pass may bisect three times more than the last. Rough data would make that 64 times the
// work, so the passes end when one has taken this many values beyond eight times the first.
enum { DEPTH_STEP = 3, MOST_DEPTH = 21, SPARE_VALUES = 2000000 };

// A line may miss a narrow inlet, which no estimate of the error notices. So before velocities are
// refused, the panels are cut in four; and again while that costs less than SPARE_VALUES.
enum { CLOSER = 4 };

// Integrals of u . n, of its negative part and of |u|, and a bound on the error of the first.
// `leak` is what a flow along a smooth wall may carry through the curved faces that stand for it,
// and `sliding` is the integral of the speed along curved walls.
typedef struct {
    double net, inflow, speed, error, leak, sliding;
} Flux;

typedef struct {
    const BoundaryCondition *condition;
    Map map;
    int number;           // in its macro
    Vec3 corner[3], area; // straight
    double radius;        // of the sphere to integrate over in its place, or 0
    int panels, depth;
    double across; // the line at hand, from 0 at corner 0 to 1 at the opposite edge
    double values; // taken so far
    Status status;
} Face;

typedef Flux Integrand(Face *face, double t);

static Flux flux_step(Flux a, double s, Flux b)
{
    return (Flux){a.net + s * b.net,     a.inflow + s * b.inflow, a.speed + s * b.speed,
                  a.error + s * b.error, a.leak + s * b.leak,     a.sliding + s * b.sliding};
}

static Flux simpson(double width, Flux left, Flux middle, Flux right)
{
    return flux_step((Flux){0}, width / 6, flux_step(flux_step(left, 4, middle), 1, right));
}

// At a step, the error of the finer rule is at most twice its difference from the coarser.
static Flux bisect(Face *face, Integrand *f, double start, double width, const Flux known[3],
                   int depth)
{
    const Flux at[5] = {known[0], f(face, start + width / 4), known[1],
                        f(face, start + 3 * width / 4), known[2]};
    Flux sum = flux_step(simpson(width / 2, at[0], at[1], at[2]), 1,
                         simpson(width / 2, at[2], at[3], at[4]));
    const double error = 2 * fabs(sum.net - simpson(width, at[0], at[2], at[4]).net);
    if (depth > 0 && error > SMOOTH * sum.speed + sum.error)
        return flux_step(bisect(face, f, start, width / 2, at, depth - 1), 1,
                         bisect(face, f, start + width / 2, width / 2, at + 2, depth - 1));
    sum.error += error;
    return sum;
}

// Over the panels from `first` up to `end`.
static Flux integrate_panels(Face *face, Integrand *f, int first, int end)
{
    const double width = 1.0 / face->panels;
    Flux sum = {0}, left = f(face, first * width);
    for (int p = first; p < end; p++) {
        const Flux known[3] = {left, f(face, (p + 0.5) * width), f(face, (p + 1) * width)};
        sum = flux_step(sum, 1, bisect(face, f, p * width, width, known, face->depth));
        left = known[2];
    }
    return sum;
}

static Flux at_point(Face *face, double along)
{
    const double s = INSET + (1 - 2 * INSET) * face->across, t = INSET + (1 - 2 * INSET) * along;
    const Vec3 *v = face->corner;
    Vec3 point = vec3_step(v[0], s, vec3_step(vec3_sub(v[1], v[0]), t, vec3_sub(v[2], v[1])));
    Vec3 area = vec3_scale(2 * face->across, face->area), normal = vec3_unit(face->area);
    if (face->radius > 0) {
        const double stretch = face->radius / vec3_norm(point);
        normal = vec3_unit(vec3_scale(vec3_dot(point, normal), point));
        area = vec3_scale(stretch * stretch * vec3_dot(area, normal), normal);
        point = vec3_scale(stretch, point);
    } else if (map_is_curved(&face->map)) {
        area = map_area(&face->map, point, vec3_sub(v[1], v[0]), vec3_sub(v[2], v[0]));
        point = map_point(&face->map, point);
        normal = map_normal(&face->map, face->number, point);
        area = vec3_scale(copysign(face->across, vec3_dot(area, normal)), area);
    }
    face->values++;
    Vec3 u;
    if (face->status == STATUS_OK)
        face->status = boundary_velocity(face->condition, point, normal, &u);
    if (face->status != STATUS_OK)
        return (Flux){0};
    const double out = vec3_dot(u, area), speed = vec3_norm(u) * vec3_norm(area);
    const bool curved = face->radius > 0 || map_wall_is_curved(&face->map, face->number);
    return (Flux){out, fmax(-out, 0), speed,
                  .leak = vec3_norm(u) * vec3_norm(vec3_cross(area, normal)),
                  .sliding = curved ? vec3_norm(vec3_cross(u, area)) : 0};
}

static Flux along_line(Face *face, double across)
{
    face->across = across;
    return integrate_panels(face, at_point, 0, face->panels);
}

// The radius of the sphere around the origin that a face of a macro stands for, or 0.
static double sphere_of(const Boundary *boundary, int side)
{
    const Tetrahedron shape = mesh_macro(boundary->mesh, side / 4);
    const Vec3 normal = vec3_unit(boundary_area(boundary, side));
    const double radius = vec3_norm(shape.vertex[face_corner(side, 0)]);
    for (int c = 0; c < 3; c++) {
        const Vec3 vertex = shape.vertex[face_corner(side, c)];
        if (fabs(vec3_norm(vertex) - radius) > mesh_radius_tolerance(boundary->mesh, radius) ||
            fabs(vec3_dot(vertex, normal)) < ROUND * radius)
            return 0;
    }
    return radius;
}

typedef struct {
    const Boundary *boundary;
    const int *part_of_macro;
    bool wanted[MAX_MESH_PARTS]; // closed, and not yet found balanced
    // Of the latest pass:
    bool on_spheres;
    int panels;
    Flux fluxes[MAX_MESH_PARTS];
    double values;
} Budget;

static bool is_wanted(const Budget *budget, int side)
{
    const BoundaryCondition *condition = boundary_condition(budget->boundary, side);
    return condition && boundary_moves(condition) &&
           budget->wanted[budget->part_of_macro[side / 4]];
}

// The strips of the faces are dealt in order. So the result does not depend on the ranks' patches,
// and each rank evaluates a table in few places.
static Status add_faces(Budget *budget, int depth)
{
    const Boundary *boundary = budget->boundary;
    int64_t strips = 0, turn = 0;
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++)
        strips += is_wanted(budget, side) * budget->panels;
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        if (!is_wanted(budget, side))
            continue;
        const Tetrahedron macro = mesh_macro(boundary->mesh, side / 4);
        const Vec3 *v = macro.vertex;
        Face face = {boundary_condition(boundary, side),
                     map_of(boundary->mesh, side / 4),
                     side % 4,
                     {v[face_corner(side, 0)], v[face_corner(side, 1)], v[face_corner(side, 2)]},
                     boundary_area(boundary, side),
                     budget->on_spheres ? sphere_of(boundary, side) : 0,
                     .panels = budget->panels,
                     .depth = depth};
        Flux *sum = &budget->fluxes[budget->part_of_macro[side / 4]];
        for (int strip = 0; strip < face.panels; strip++)
            if (parallel_share_holder(strips, turn++) == parallel_rank())
                *sum = flux_step(*sum, 1, integrate_panels(&face, along_line, strip, strip + 1));
        budget->values += face.values;
        TRY(face.status);
    }
    return STATUS_OK;
}

// The flux that velocities along the walls may seem to carry.
static double leakage(const Flux *flux, double share_on_curved_walls)
{
    return LEAKAGE * flux->speed + share_on_curved_walls * flux->sliding + flux->leak;
}

static double allowance(const Flux *flux)
{
    return IMBALANCE * flux->inflow + leakage(flux, CURVED_LEAKAGE);
}

static bool is_balanced(const Flux *flux)
{
    return fabs(flux->net) <= flux->error + allowance(flux);
}

static bool is_settled(const Flux *flux)
{
    return flux->error <= fmax(ERROR_OF_ALLOWED * allowance(flux), ERROR_OF_NET * fabs(flux->net));
}

static Status integrate(Budget *budget)
{
    double most_values = INFINITY;
    for (int depth = 0; depth <= MOST_DEPTH; depth += DEPTH_STEP) {
        memset(budget->fluxes, 0, sizeof budget->fluxes);
        budget->values = 0;
        TRY(status_agree(add_faces(budget, depth)));
        parallel_reduce(budget->fluxes, MAX_MESH_PARTS * sizeof(Flux) / sizeof(double), MPI_DOUBLE,
                        MPI_SUM);
        budget->values = parallel_sum(budget->values);
        bool settled = true;
        for (int part = 0; part < MAX_MESH_PARTS; part++)
            settled = settled && is_settled(&budget->fluxes[part]);
        if (settled || budget->values > most_values)
            break;
        most_values = depth == 0 ? 8 * budget->values + SPARE_VALUES : most_values;
    }
    return STATUS_OK;
}

// Returns the flux of a part that is still out of balance, or NULL.
static const Flux *accept_balanced(Budget *budget, double inflow[MAX_MESH_PARTS])
{
    const Flux *unbalanced = NULL;
    for (int part = 0; part < MAX_MESH_PARTS; part++) {
        const Flux *flux = &budget->fluxes[part];
        if (!budget->wanted[part])
            continue;
        budget->wanted[part] = !is_balanced(flux);
        inflow[part] = flux->inflow > leakage(flux, CURVED_CROSSING) ? flux->inflow : 0;
        unbalanced = budget->wanted[part] ? flux : unbalanced;
    }
    return unbalanced;
}

static bool moves_a_sphere(const Boundary *boundary)
{
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (condition && boundary_moves(condition) && sphere_of(boundary, side) > 0)
            return true;
    }
    return false;
}

// Velocities on a faceted sphere may be meant for the sphere: a turning plate runs along that, but
// crosses the facets. Either reading may balance them.
Status flux_check(const Boundary *boundary, const NullSpace *pressure_modes, int level,
                  double inflow[MAX_MESH_PARTS])
{
    Budget budget = {boundary, .part_of_macro = pressure_modes->part_of_macro};
    for (size_t m = 0; m < pressure_modes->modes.count; m++)
        budget.wanted[pressure_modes->modes.items[m].part] = true;
    const bool spherical = moves_a_sphere(boundary);
    for (int look = 1;; look *= CLOSER) {
        budget.panels = look * MAX(1 << (level - 1), 2);
        // A formula need not be finite off the mesh.
        budget.on_spheres = spherical;
        if (spherical && integrate(&budget) == STATUS_OK && !accept_balanced(&budget, inflow))
            return STATUS_OK;
        budget.on_spheres = false;
        TRY(integrate(&budget));
        const Flux *flux = accept_balanced(&budget, inflow);
        if (!flux)
            return STATUS_OK;
        const double next_cost = CLOSER * CLOSER * budget.values;
        REQUIRE(look == 1 || next_cost < SPARE_VALUES,
                "the boundary velocities carry a net flux of %.3g %s a closed domain (%.3g in, "
                "%.3g out), which an incompressible flow cannot take; balance them, or make a "
                "boundary open",
                fabs(flux->net), flux->net < 0 ? "into" : "out of", flux->inflow,
                fmax(flux->inflow + flux->net, 0));
    }
}
