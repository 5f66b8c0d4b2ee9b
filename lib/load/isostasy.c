#include "load/isostasy.h"

#include "base/parallel.h"
#include "boundary/facet.h"

// Lithostatic walls can carry a model if they face downwards by this share of their area, or more.
static const double LEAST_FOOTPRINT = 1e-3;
// The share of a vertical shift, in the square, that the walls must leave free.
static const double LEAST_FREEDOM = 0.999;

// Upward forces on one part of the mesh, in the user's units.
typedef struct {
    double net;             // of the whole load
    double footprint, area; // of a unit pressure on the lithostatic walls, and their area
} Balance;

static bool is_lithostatic(const BoundaryCondition *condition)
{
    return condition->lithostatic;
}

static double product(RigidMotion a, RigidMotion b, double length)
{
    return vec3_dot(a.shift, b.shift) + length * length * vec3_dot(a.spin, b.spin);
}

// Whether the free rigid motions of a part combine into a vertical shift.
static bool floats(const NullSpace *rigid_modes, int part, Vec3 up, double length)
{
    RigidMotion free[RIGID_MOTIONS];
    int count = 0;
    double share = 0;
    for (size_t m = 0; m < rigid_modes->modes.count; m++) {
        if (rigid_modes->modes.items[m].part != part)
            continue;
        RigidMotion motion = rigid_modes->modes.items[m].motion;
        for (const RigidMotion *other = free; other < free + count; other++) {
            const double along = product(motion, *other, length) / product(*other, *other, length);
            motion = (RigidMotion){vec3_step(motion.shift, -along, other->shift),
                                   vec3_step(motion.spin, -along, other->spin)};
        }
        free[count++] = motion;
        share += pow(vec3_dot(motion.shift, up), 2) / product(motion, motion, length);
    }
    return share > LEAST_FREEDOM;
}

static void sum_forces(const Tractions *tractions, Vec3 up, double force_unit, Field load,
                       Balance balances[MAX_MESH_PARTS])
{
    const Layout *layout = load.layout;
    FOR_EACH_NODE (layout, patch, p) {
        Balance *balance =
            &balances[tractions->part_of_macro[layout->domain->patches[patch].macro]];
        balance->net += force_unit * vec3_dot(field_get3(load, layout_copy(layout, patch, p)), up);
    }
    for (Facet facet = facet_start(tractions->boundary, layout, is_lithostatic);
         facet_next(&facet);) {
        Balance *balance = &balances[tractions->part_of_macro[facet.macro]];
        balance->footprint -= vec3_dot(facet.area, up);
        balance->area += vec3_norm(facet.area);
    }
    parallel_reduce(balances, MAX_MESH_PARTS * (int)(sizeof(Balance) / sizeof(double)), MPI_DOUBLE,
                    MPI_SUM);
}

void isostasy_balance(Tractions *tractions, const NullSpace *rigid_modes, double force_unit,
                      Field load)
{
    const Vertical *vertical = background_vertical(tractions->background);
    if (!vertical || vertical->radial || !boundary_is_lithostatic(tractions->boundary) ||
        rigid_modes->modes.count == 0)
        return;
    Balance balances[MAX_MESH_PARTS] = {0};
    sum_forces(tractions, vertical->up, force_unit, load, balances);
    for (int part = 0; part < MAX_MESH_PARTS; part++) {
        const Balance *b = &balances[part];
        if (floats(rigid_modes, part, vertical->up, load.layout->domain->length) &&
            b->footprint > LEAST_FOOTPRINT * b->area)
            tractions->support[part] = -b->net / b->footprint;
    }
    for (Facet facet = facet_start(tractions->boundary, load.layout, is_lithostatic);
         facet_next(&facet);) {
        const double support = tractions->support[tractions->part_of_macro[facet.macro]];
        for (int v = 0; v < 3; v++)
            field_add3(load, facet.copy[v], vec3_scale(-support / (3 * force_unit), facet.area));
    }
}
