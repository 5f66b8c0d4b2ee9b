#include "boundary/constraints.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "mesh/precision.h"
#include "partition/refine.h"

typedef struct {
    Wall wall;        // its normal is as long as the area of its faces
    double tolerance; // of that normal, in radians
} Plane;

// The distinct free-slip planes at a node. Summing the areas of a plane's faces gives the normal
// for which a constant pressure exerts no force along the wall, also where it bends slightly.
typedef LIST(Plane) Planes;

static int precedence(const Boundary *boundary, int condition)
{
    return boundary_moves(&boundary->conditions[condition]) ? condition : NO_CONDITION;
}

static void add_plane(Planes *planes, const Boundary *boundary, int side, Vec3 position)
{
    const double area = vec3_norm(boundary_area(boundary, side));
    const Wall face = {vec3_scale(area, boundary_normal(boundary, side, position)),
                       boundary->of_side[side]};
    const double tolerance = mesh_side_tilt_tolerance(boundary->mesh, side);
    for (Plane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        Wall *wall = &plane->wall;
        if (vec3_norm(vec3_cross(vec3_unit(wall->normal), vec3_unit(face.normal))) <
            plane->tolerance + tolerance) {
            const double sign = vec3_dot(wall->normal, face.normal) > 0 ? 1 : -1;
            wall->normal = vec3_step(wall->normal, sign, face.normal);
            if (precedence(boundary, face.condition) > precedence(boundary, wall->condition))
                *wall = (Wall){vec3_scale(sign, wall->normal), face.condition};
            plane->tolerance = fmax(plane->tolerance, tolerance);
            return;
        }
    }
    LIST_PUSH(*planes, (Plane){face, tolerance});
}

typedef LIST(int) SideList;

// The macros' boundary faces that an entity lies in.
static void find_sides(const Domain *domain, const Boundary *boundary, const Entity *entity,
                       SideList *sides)
{
    sides->count = 0;
    for (int c = entity->first; c < entity->first + entity->count; c++) {
        const Incidence *incidence = &domain->incidences.items[c];
        for (int face = 0; face < 4; face++) {
            if (incidence_entity(incidence, entity->vertex_count) >> face & 1)
                continue;
            const int side = mesh_refined_side(4 * incidence->number + face, domain->depth);
            if (side >= 0 && boundary_condition(boundary, side))
                LIST_PUSH(*sides, side);
        }
    }
}

static Constraint velocity_constraint(const Boundary *boundary, SideList sides, Vec3 position)
{
    Constraint constraint = {.condition = NO_CONDITION};
    SCOPED Planes planes = {0};
    for (const int *side = sides.items; side < sides.items + sides.count; side++) {
        const BoundaryKind kind = boundary_condition(boundary, *side)->kind;
        if (kind == BOUNDARY_VELOCITY)
            constraint = (Constraint){
                FIXED, .condition = MAX(constraint.condition, boundary->of_side[*side])};
        if (kind == BOUNDARY_FREE_SLIP)
            add_plane(&planes, boundary, *side, position);
    }
    for (size_t p = 0; p < planes.count && constraint.count < FIXED; p++) {
        const Plane *plane = &planes.items[p];
        const Wall wall = {vec3_unit(plane->wall.normal), plane->wall.condition};
        const Vec3 rest = constraint_project(&constraint, wall.normal);
        if (vec3_norm(rest) <= plane->tolerance)
            continue;
        if (constraint.count < 2)
            constraint.normal[constraint.count] = vec3_unit(rest);
        constraint.walls[constraint.count++] = wall;
    }
    return constraint;
}

static Constraint pressure_constraint(const Boundary *boundary, SideList sides, Vec3 position)
{
    Constraint constraint = {.condition = NO_CONDITION};
    for (const int *side = sides.items; side < sides.items + sides.count; side++)
        if (boundary_condition(boundary, *side)->kind == BOUNDARY_OPEN)
            constraint.count = FIXED;
    return constraint;
}

typedef Constraint Rule(const Boundary *boundary, SideList sides, Vec3 position);

// Gives all copies of a node the latest kind.
static void constrain_node(Constraints *constraints, const Entity *entity, const int weight[3])
{
    const Layout *layout = constraints->layout;
    const int kind = (int)constraints->kinds.count - 1;
    for (int c = entity->first; c < entity->first + entity->count; c++) {
        const Incidence *incidence = &layout->domain->incidences.items[c];
        if (incidence->patch < 0)
            continue;
        const int copy =
            layout_copy(layout, incidence->patch, layout_entity_node(incidence, weight));
        if (constraints->of_copy)
            constraints->of_copy[copy] = kind;
        else
            constraints
                ->of_entity[incidence->patch][incidence_entity(incidence, entity->vertex_count)] =
                kind;
        if (constraints->kinds.items[kind].count == FIXED)
            LIST_PUSH(constraints->fixed, copy);
        else
            LIST_PUSH(constraints->slip, (SlipCopy){copy, kind});
    }
}

static bool any_curved(const Boundary *boundary, SideList sides)
{
    for (size_t s = 0; s < sides.count; s++)
        if (boundary_turns(boundary, sides.items[s]))
            return true;
    return false;
}

// On flat walls, the first node of an entity speaks for all.
static void constrain_entity(Constraints *constraints, const Entity *entity,
                             const Boundary *boundary, SideList sides, Rule *rule)
{
    const Layout *layout = constraints->layout;
    const Incidence *local = &layout->domain->incidences.items[entity->first];
    while (local->patch < 0)
        local++;
    const bool curved = any_curved(boundary, sides);
    bool known = false;
    for (int weight[3] = {0}; layout_next_entity_node(layout, entity, weight);) {
        if (!known) {
            const Constraint constraint =
                rule(boundary, sides,
                     layout_position(layout, local->patch, layout_entity_node(local, weight)));
            if (constraint.count == 0)
                return;
            LIST_PUSH(constraints->kinds, constraint);
            known = !curved || constraint.condition != NO_CONDITION;
            constraints->turn = constraints->turn || (curved && constraint.count < FIXED);
        }
        constrain_node(constraints, entity, weight);
    }
}

static Constraints *create(const Layout *layout, const Boundary *boundary, Rule *rule)
{
    const Domain *domain = layout->domain;
    Constraints *constraints = NEW(Constraints, 1);
    constraints->layout = layout;
    if (mesh_has_curved_walls(domain->mesh))
        constraints->of_copy = NEW(int, layout_copy_count(layout));
    else
        constraints->of_entity = NEW(int[ENTITY_COUNT], domain->patch_count);
    LIST_PUSH(constraints->kinds, (Constraint){.condition = NO_CONDITION});
    SCOPED SideList sides = {0};
    for (size_t e = 0; e < domain->entities.count; e++) {
        find_sides(domain, boundary, &domain->entities.items[e], &sides);
        if (sides.count > 0)
            constrain_entity(constraints, &domain->entities.items[e], boundary, sides, rule);
    }
    sort_records(constraints->slip.items, constraints->slip.count, sizeof(SlipCopy), 1);
    for (size_t s = 0; s < constraints->slip.count; s++) {
        const SlipCopy slip = constraints->slip.items[s];
        const Constraint *kind = &constraints->kinds.items[slip.constraint];
        for (int d = 0; d < kind->count; d++)
            LIST_PUSH(constraints->holds, (Hold){slip.copy, kind->normal[d]});
    }
    constraints->turn = mesh_has_curved_walls(domain->mesh) && parallel_max(constraints->turn) > 0;
    return constraints;
}

Constraints *constraints_create(const Layout *layout, const Boundary *boundary)
{
    return create(layout, boundary, velocity_constraint);
}

Constraints *constraints_create_for_pressure(const Layout *layout, const Boundary *boundary)
{
    return create(layout, boundary, pressure_constraint);
}

void constraints_destroy(Constraints *constraints)
{
    if (!constraints)
        return;
    memory_free(constraints->kinds.items);
    memory_free(constraints->of_entity);
    memory_free(constraints->of_copy);
    memory_free(constraints->fixed.items);
    memory_free(constraints->slip.items);
    memory_free(constraints->holds.items);
    memory_free(constraints);
}

const Constraint *constraints_at(const Constraints *constraints, int patch, LatticePoint p)
{
    if (constraints->of_copy)
        return &constraints->kinds
                    .items[constraints->of_copy[layout_copy(constraints->layout, patch, p)]];
    const int entity = lattice_entity(constraints->layout->n, p.i, p.j, p.k);
    return &constraints->kinds.items[constraints->of_entity[patch][entity]];
}

Vec3 constraint_project(const Constraint *constraint, Vec3 v)
{
    if (constraint->count == FIXED)
        return (Vec3){{0}};
    for (int d = 0; d < constraint->count; d++)
        v = vec3_step(v, -vec3_dot(v, constraint->normal[d]), constraint->normal[d]);
    return v;
}

// Each held direction runs along the walls before its own, so it leaves their speeds as they are.
Vec3 constraint_velocity(const Constraint *constraint, const double speeds[FIXED])
{
    const Vec3 *held = constraint->normal;
    Vec3 u = {{0}};
    for (int w = 0; w < constraint->count; w++) {
        const Vec3 direction = w < 2 ? held[w] : vec3_cross(held[0], held[1]);
        const Vec3 normal = constraint->walls[w].normal;
        u = vec3_step(u, (speeds[w] - vec3_dot(u, normal)) / vec3_dot(direction, normal),
                      direction);
    }
    return u;
}

static void clear_fixed(const Constraints *constraints, Field field)
{
    for (size_t f = 0; f < constraints->fixed.count; f++)
        for (int c = 0; c < field.components; c++)
            field_set(field, constraints->fixed.items[f], c, 0);
}

void constraints_apply(const Constraints *constraints, Field field)
{
    clear_fixed(constraints, field);
    constraints_apply_slip(constraints, field);
}

static inline void project(Precision precision, const Hold *first, const Hold *end, int origin,
                           void *data)
{
    enum { AHEAD = 32 };
    const Field field = {{.data = data, .precision = precision}, .components = 3};
    for (const Hold *hold = first; hold < end; hold++) {
        const size_t later = layout_offset(hold[end - hold > AHEAD ? AHEAD : 0].copy - origin, 3);
        for (size_t c = 0; c < 3; c++)
            __builtin_prefetch((char *)data + (later + c * LANES) * precision_size(precision));
        const Vec3 v = field_get3(field, hold->copy - origin);
        field_set3(field, hold->copy - origin,
                   vec3_step(v, -vec3_dot(v, hold->normal), hold->normal));
    }
}

// For the holds from `first` up to `end`, in a velocity that starts at the copy `origin`.
static void project_holds(const Constraints *constraints, size_t first, size_t end, int origin,
                          Array velocity)
{
    const Hold *holds = constraints->holds.items;
    if (first == end)
        return;
    if (velocity.precision == PRECISION_DOUBLE)
        project(PRECISION_DOUBLE, holds + first, holds + end, origin, velocity.data);
    else
        project(PRECISION_SINGLE, holds + first, holds + end, origin, velocity.data);
}

void constraints_apply_slip(const Constraints *constraints, Field field)
{
    if (constraints)
        project_holds(constraints, 0, constraints->holds.count, 0, field.array);
}

void constraints_apply_slip_batch(const Constraints *constraints, int batch, Array velocity)
{
    const int size = LANES * constraints->layout->node_count;
    size_t bounds[2];
    for (int b = 0; b < 2; b++)
        bounds[b] = sort_lower_bound(constraints->holds.items, constraints->holds.count,
                                     sizeof(Hold), 1, &(int){(batch + b) * size});
    project_holds(constraints, bounds[0], bounds[1], batch * size, velocity);
}

void constraints_adapt_scaling(const Constraints *constraints, Field scaling)
{
    clear_fixed(constraints, scaling);
    for (size_t s = 0; s < constraints->slip.count; s++) {
        const Vec3 v = field_get3(scaling, constraints->slip.items[s].copy);
        const double least = fmin(v.c[0], fmin(v.c[1], v.c[2]));
        field_set3(scaling, constraints->slip.items[s].copy, (Vec3){{least, least, least}});
    }
}
