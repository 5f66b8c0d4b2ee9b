#include "analysis/wall_stress.h"

#include "analysis/wall_facets.h"
#include "analysis/whole_walls.h"
#include "boundary/facet.h"
#include "geometry/sides.h"
#include "load/traction.h"
#include "mesh/precision.h"
#include "partition/refine.h"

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

// A held reading on an edge between two walls that hold the flow, with what the elements beside it
// tell.
typedef struct {
    size_t reading;
    int copy;
    bool sheared; // the wall holds the tangential velocity too
    Vec3 normal;
    FacetIntegrals facets;
} EdgeReading;

typedef LIST(EdgeReading) EdgeReadings;

typedef struct {
    const Stokes *stokes;
    const Loading *loading;
    const Sides *sides;
    ElementFlow flow;
    Readings readings;
    EdgeReadings edges;
} Walls;

static Vec3 across(Vec3 v, const Vec3 *basis, int count)
{
    for (int b = 0; b < count; b++)
        v = vec3_step(v, -vec3_dot(v, basis[b]), basis[b]);
    return v;
}

// Whether the sides that hold the flow at a node differ in their normals. All of them get the same
// answer.
static bool is_on_edge(const Walls *walls, int macro, const int weight[4], Vec3 position)
{
    const Mesh *mesh = walls->sides->mesh;
    const SideAtVertex *cursor = NULL;
    int held[2] = {-1, -1};
    while ((held[1] = sides_next_at(walls->sides, macro, weight, &cursor)) >= 0) {
        if (!boundary_holds(boundary_condition(walls->stokes->boundary, held[1])))
            continue;
        if (held[0] < 0) {
            held[0] = held[1];
            continue;
        }
        Vec3 normals[2];
        double tolerance = 0;
        for (int h = 0; h < 2; h++) {
            const Map map = map_of(mesh, held[h] / 4);
            normals[h] = map_normal(&map, held[h] % 4, position);
            tolerance += mesh_side_tilt_tolerance(mesh, held[h]);
        }
        if (vec3_norm(vec3_sub(normals[0], normals[1])) > tolerance)
            return true;
    }
    return false;
}

// Where walls meet, a node bears the reactions of them all. Once their shear forces are taken out,
// a direction along the other walls meets only this one's normal stress.
static Vec3 along_other_walls(const Walls *walls, int macro, const int weight[4], Vec3 position,
                              Vec3 normal)
{
    const SideAtVertex *cursor = NULL;
    Vec3 others[3];
    int count = 0;
    for (int side;
         count < 2 && (side = sides_next_at(walls->sides, macro, weight, &cursor)) >= 0;) {
        if (!boundary_holds(boundary_condition(walls->stokes->boundary, side)))
            continue;
        const Map map = map_of(walls->sides->mesh, side / 4);
        const Vec3 other = map_normal(&map, side % 4, position),
                   rest = across(other, others, count);
        if (vec3_dot(other, normal) > SHARP_COSINE || vec3_norm(rest) < INDEPENDENT)
            continue;
        others[count] = vec3_unit(rest);
        count += vec3_norm(across(normal, others, count + 1)) > INDEPENDENT;
    }
    return across(normal, others, count);
}

// Fills in all but the stress that the reaction gives.
static void start_reading(Walls *walls, int patch, int face, int side, LatticePoint p)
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
                       layout_copy(layout, patch, p), .held = boundary_holds(condition)};
    WallNode *values = &reading.values;
    values->hydrostatic = background_on_wall(walls->stokes->background, side, position).p0;
    values->gravity =
        loading_gravity(walls->loading, position, domain->mesh->regions[in->macro], normal);
    values->stress = -values->hydrostatic;
    if (!reading.held)
        values->stress +=
            vec3_dot(normal, traction_excess(walls->stokes->tractions, side, position, normal));
    const int weight[4] = {(1 << layout->level) - in_macro.i, in_macro.i - in_macro.j,
                           in_macro.j - in_macro.k, in_macro.k};
    reading.probe = reading.held ? normal : (Vec3){{0}};
    if (reading.held && is_on_edge(walls, in->macro, weight, position)) {
        reading.probe = along_other_walls(walls, in->macro, weight, position, normal);
        LIST_PUSH(walls->edges, (EdgeReading){walls->readings.count, reading.copy,
                                              condition->kind == BOUNDARY_VELOCITY, normal,
                                              wall_facets_integrate(&walls->flow, patch, face, p)});
    }
    LIST_PUSH(walls->readings, reading);
}

static void start_readings(Walls *walls)
{
    const Layout *layout = walls->stokes->velocity;
    const Domain *domain = layout->domain;
    for (int patch = 0; patch < domain->patch_count; patch++)
        for (int face = 0; face < 4; face++) {
            const int side =
                mesh_refined_side(4 * domain->patches[patch].number + face, domain->depth);
            if (side < 0 || !boundary_condition(walls->stokes->boundary, side))
                continue;
            FOR_EACH_FACE_NODE (layout->patch_level, node)
                start_reading(walls, patch, face, side,
                              face_node_point(layout->patch_level, face, node));
        }
}

// Replaces a vector of each edge reading by the sum over all readings of its node.
static void sum_at_nodes(EdgeReadings edges, Vec3 *vectors, Field work)
{
    array_zero(work.array);
    for (size_t e = 0; e < edges.count; e++)
        field_add3(work, edges.items[e].copy, vectors[e]);
    field_make_consistent(work);
    for (size_t e = 0; e < edges.count; e++)
        vectors[e] = field_get3(work, edges.items[e].copy);
}

// For each edge reading, n . D n, where D is the mean viscous stress of the held triangles around
// its node. The caller frees them.
static double *viscous_normal_stresses(EdgeReadings edges, Field work)
{
    SCOPED Vec3 *diagonal = NEW(Vec3, edges.count), *shear = NEW(Vec3, edges.count),
                *area = NEW(Vec3, edges.count);
    for (size_t e = 0; e < edges.count; e++) {
        const FacetIntegrals *facets = &edges.items[e].facets;
        diagonal[e] = facets->viscous.diagonal, shear[e] = facets->viscous.shear;
        area[e].c[0] = facets->area;
    }
    sum_at_nodes(edges, diagonal, work);
    sum_at_nodes(edges, shear, work);
    sum_at_nodes(edges, area, work);
    double *stresses = NEW(double, edges.count);
    for (size_t e = 0; e < edges.count; e++) {
        const Vec3 n = edges.items[e].normal;
        stresses[e] = vec3_dot(n, tensor_apply(&(Tensor){diagonal[e], shear[e]}, n)) / area[e].c[0];
    }
    return stresses;
}

// Takes from additive reactions what the elements account for on the edges.
static void subtract_edge_forces(const Walls *walls, const double *normal_stresses, Field reactions)
{
    const double unit =
        walls->stokes->pressure_unit * pow(walls->stokes->velocity->domain->length, 2);
    for (size_t e = 0; e < walls->edges.count; e++) {
        const EdgeReading *edge = &walls->edges.items[e];
        Vec3 force = vec3_scale(normal_stresses[e], edge->facets.normal);
        if (edge->sheared)
            force = vec3_add(force, edge->facets.shear_force);
        field_add3(reactions, edge->copy, vec3_scale(-1 / unit, force));
    }
}

// Additive, in the solver's units, and right only where a wall holds the node.
static void find_reactions(const Walls *walls, const Flow *flow, Field reactions)
{
    const Stokes *stokes = walls->stokes;
    SCOPED_FIELD Field pressure = stokes_dynamic_pressure(stokes, flow);
    stokes->viscous->apply(stokes->viscous, flow->velocity, reactions, NULL);
    divergence_apply_transpose(stokes->divergence, 1 / stokes->pressure_unit, pressure, reactions,
                               (Field){0}, reactions);
    for (size_t h = 0; h < walls->loading->on_walls.count; h++) {
        const NodeLoad held = walls->loading->on_walls.items[h];
        field_add3(reactions, held.copy, vec3_scale(-1, held.force));
    }
    // It cannot fail: the set-up has added the same tractions.
    const double area_unit = pow(stokes->velocity->domain->length, 2);
    traction_add_load(stokes->tractions, -1 / (stokes->pressure_unit * area_unit), reactions);
}

// Consistent, in the solver's units.
static void find_areas(const Boundary *boundary, Field areas)
{
    const double area_unit = pow(areas.layout->domain->length, 2);
    array_zero(areas.array);
    for (Facet facet = facet_start(boundary, areas.layout, boundary_holds); facet_next(&facet);)
        for (int v = 0; v < 3; v++)
            field_add3(areas, facet.copy[v], vec3_scale(1 / (3 * area_unit), facet.area));
    field_make_consistent(areas);
}

static void add_reactions(const Walls *walls, const Flow *flow)
{
    const Readings readings = walls->readings;
    SCOPED_FIELD Field field = field_like(flow->velocity);
    SCOPED double *on_edges = viscous_normal_stresses(walls->edges, field);
    for (size_t e = 0; e < walls->edges.count; e++)
        readings.items[walls->edges.items[e].reading].values.stress += on_edges[e];
    SCOPED double *forces = NEW(double, readings.count);
    find_reactions(walls, flow, field);
    subtract_edge_forces(walls, on_edges, field);
    field_make_consistent(field);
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

WallRows wall_stress_compute(const Stokes *stokes, const Loading *loading, const Flow *flow,
                             const ElementValues *viscosity)
{
    OWNED(sides) Sides *sides = sides_create(stokes->boundary->mesh, WHOLE_BOUNDARY);
    OWNED(prober) Prober *prober = prober_create(stokes->velocity->domain->shards, NULL, viscosity);
    Walls walls = {stokes, loading, sides, .flow = {flow->velocity, prober}};
    start_readings(&walls);
    add_reactions(&walls, flow);

    WallRows rows = {0};
    for (size_t r = 0; r < walls.readings.count; r++)
        LIST_PUSH(rows, (WallRow){walls.readings.items[r].row, walls.readings.items[r].values});
    memory_free(walls.readings.items);
    memory_free(walls.edges.items);
    return rows;
}
