#include "analysis/wall_stress.h"

#include "boundary/facet.h"
#include "load/traction.h"
#include "mesh/refine.h"
#include "mesh/sides.h"

// Sides whose normals have a smaller cosine are different walls, and not facets of one: 44 degrees.
static const double SHARP = 0.72;
// A direction with less than this part left, beside the normals before it, adds nothing to them.
static const double INDEPENDENT = 0.3;

// A node of a patch's face on the boundary.
typedef struct {
    int64_t row; // see WallRow
    int copy;
    bool held;
    Vec3 probe; // the direction in which the reaction is measured
    WallNode values;
} Reading;

typedef LIST(Reading) Readings;

typedef struct {
    const Stokes *stokes;
    const Loading *loading;
    const Sides *sides;
} Walls;

static bool holds_flow(const BoundaryCondition *condition)
{
    return condition->kind != BOUNDARY_OPEN;
}

static Vec3 across(Vec3 v, const Vec3 *basis, int count)
{
    for (int b = 0; b < count; b++)
        v = vec3_step(v, -vec3_dot(v, basis[b]), basis[b]);
    return v;
}

// Where walls meet, a node bears the reactions of them all. The shear stress between two walls
// vanishes on their edge, so a direction along the others meets only this one's normal stress.
static Vec3 along_other_walls(const Walls *walls, int macro, LatticePoint p, Vec3 position,
                              Vec3 normal)
{
    const int weight[4] = {(1 << walls->stokes->velocity->level) - p.i, p.i - p.j, p.j - p.k, p.k};
    const SideAtVertex *cursor = NULL;
    Vec3 others[3];
    int count = 0;
    for (int side;
         count < 2 && (side = sides_next_at(walls->sides, macro, weight, &cursor)) >= 0;) {
        if (!holds_flow(boundary_condition(walls->stokes->boundary, side)))
            continue;
        const Map map = map_of(walls->sides->mesh, side / 4);
        const Vec3 other = map_normal(&map, side % 4, position),
                   rest = across(other, others, count);
        if (vec3_dot(other, normal) > SHARP || vec3_norm(rest) < INDEPENDENT)
            continue;
        others[count] = vec3_unit(rest);
        count += vec3_norm(across(normal, others, count + 1)) > INDEPENDENT;
    }
    return across(normal, others, count);
}

// Fills in all but the stress that the reaction gives.
static Reading start_reading(const Walls *walls, int patch, int side, LatticePoint p)
{
    const Layout *layout = walls->stokes->velocity;
    const Domain *domain = layout->domain;
    const Patch *in = &domain->patches[patch];
    const LatticeElement element = domain_patch_in_macro(domain, in->number);
    const LatticePoint in_macro = lattice_embed(&element, layout->patch_level, p);
    const Vec3 position = layout_position(layout, patch, p);
    const Vec3 normal = map_normal(&in->map, side % 4, position);
    const BoundaryCondition *condition = boundary_condition(walls->stokes->boundary, side);

    const int64_t first_row =
        (int64_t)sides_before(walls->sides, side) * face_node_count(layout->level);
    Reading reading = {first_row + face_node_find(layout->level, side % 4, in_macro),
                       layout_copy(layout, patch, p), .held = holds_flow(condition)};
    WallNode *values = &reading.values;
    values->hydrostatic = background_pressure(walls->stokes->background, in->macro, position);
    values->gravity =
        loading_gravity(walls->loading, position, domain->mesh->regions[in->macro], normal);
    values->stress = reading.held || condition->lithostatic
                         ? -values->hydrostatic
                         : vec3_dot(normal, boundary_given(condition, position, normal));
    if (reading.held)
        reading.probe = along_other_walls(walls, in->macro, in_macro, position, normal);
    return reading;
}

static Readings start_readings(const Walls *walls)
{
    const Layout *layout = walls->stokes->velocity;
    const Domain *domain = layout->domain;
    Readings readings = {0};
    for (int patch = 0; patch < domain->patch_count; patch++)
        for (int face = 0; face < 4; face++) {
            const int side =
                mesh_refined_side(4 * domain->patches[patch].number + face, domain->depth);
            if (side < 0 || !boundary_condition(walls->stokes->boundary, side))
                continue;
            FOR_EACH_FACE_NODE (layout->patch_level, node)
                LIST_PUSH(readings,
                          start_reading(walls, patch, side,
                                        face_node_point(layout->patch_level, face, node)));
        }
    return readings;
}

// Consistent, in the solver's units, and right only where a wall holds the node.
static void find_reactions(const Walls *walls, const Flow *flow, Field reactions)
{
    const Stokes *stokes = walls->stokes;
    SCOPED_FIELD Field pressure = stokes_dynamic_pressure(stokes, flow);
    stokes->viscous->apply(stokes->viscous, flow->velocity, reactions, NULL);
    divergence_apply_transpose(stokes->divergence, 1 / stokes->pressure_unit, pressure, reactions,
                               (Field){0}, reactions);
    for (size_t h = 0; h < walls->loading->on_walls.count; h++) {
        const HeldLoad held = walls->loading->on_walls.items[h];
        field_add3(reactions, held.copy, vec3_scale(-1, held.load));
    }
    // It cannot fail: the set-up has added the same tractions.
    const double area_unit = pow(stokes->velocity->domain->length, 2);
    traction_add_load(stokes->boundary, stokes->background,
                      -1 / (stokes->pressure_unit * area_unit), reactions);
    field_make_consistent(reactions);
}

// Consistent, in the solver's units.
static void find_areas(const Boundary *boundary, Field areas)
{
    const double area_unit = pow(areas.layout->domain->length, 2);
    array_zero(areas.array);
    for (Facet facet = facet_start(boundary, areas.layout, holds_flow); facet_next(&facet);)
        for (int v = 0; v < 3; v++)
            field_add3(areas, facet.copy[v], vec3_scale(1 / (3 * area_unit), facet.area));
    field_make_consistent(areas);
}

static void add_reactions(const Walls *walls, const Flow *flow, Readings readings)
{
    SCOPED_FIELD Field field = field_like(flow->velocity);
    SCOPED double *forces = NEW(double, readings.count);
    find_reactions(walls, flow, field);
    for (size_t r = 0; r < readings.count; r++)
        forces[r] = vec3_dot(readings.items[r].probe, field_get3(field, readings.items[r].copy));
    find_areas(walls->stokes->boundary, field);
    for (size_t r = 0; r < readings.count; r++) {
        Reading *reading = &readings.items[r];
        const double area = vec3_dot(reading->probe, field_get3(field, reading->copy));
        if (area != 0)
            reading->values.stress += walls->stokes->pressure_unit * forces[r] / area;
    }
}

WallRows wall_stress_compute(const Stokes *stokes, const Loading *loading, const Flow *flow)
{
    const Mesh *mesh = stokes->boundary->mesh;
    OWNED(sides) Sides *sides = sides_create(mesh, WHOLE_BOUNDARY);
    const Walls walls = {stokes, loading, sides};
    SCOPED Readings readings = start_readings(&walls);
    add_reactions(&walls, flow, readings);

    WallRows rows = {0};
    for (const Reading *r = readings.items; r < readings.items + readings.count; r++)
        LIST_PUSH(rows, (WallRow){r->row, r->values});
    return rows;
}
