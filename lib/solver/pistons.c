#include "solver/pistons.h"

#include "base/parallel.h"
#include "base/timer.h"

// An eigenvalue above this belongs to a piston. FGMRES deals with the smaller ones itself.
static const double LEAST_OUTLIER = 300;
// The power iteration has settled once its growth rises by less than this factor.
static const double SETTLED = 2;
enum { MOST_PISTONS = 48, MOST_POWER_STEPS = 6 };

typedef struct {
    Field pressure, motion; // q and w, consistent
    Field flux;             // B w, additive
    double stiffness;       // q . B w
} Piston;

struct Pistons {
    const Stokes *stokes;
    Inverse *velocity_cycle;
    LIST(Piston) all;
    Field holding; // the pressure that held them
};

Pistons *pistons_create(const Stokes *stokes, Inverse *velocity_cycle)
{
    Pistons *pistons = NEW(Pistons, 1);
    *pistons = (Pistons){stokes, .velocity_cycle = velocity_cycle};
    return pistons;
}

static void piston_release(Piston *piston)
{
    field_destroy(&piston->pressure);
    field_destroy(&piston->motion);
    field_destroy(&piston->flux);
}

void pistons_destroy(Pistons *pistons)
{
    if (!pistons)
        return;
    for (size_t p = 0; p < pistons->all.count; p++)
        piston_release(&pistons->all.items[p]);
    memory_free(pistons->all.items);
    field_destroy(&pistons->holding);
    memory_free(pistons);
}

static void hold(Pistons *pistons, Field momentum)
{
    if (pistons->all.count == 0)
        return;
    TIMED("stiff bodies");
    array_zero(pistons->holding.array);
    for (size_t p = 0; p < pistons->all.count; p++) {
        const Piston *piston = &pistons->all.items[p];
        array_update(pistons->holding.array, 1,
                     field_dot(piston->motion, momentum) / piston->stiffness,
                     piston->pressure.array);
    }
    divergence_apply_transpose(pistons->stokes->divergence, -1, pistons->holding, momentum,
                               (Field){0}, momentum);
    constraints_apply_slip(pistons->stokes->constraints, momentum);
}

static void move(const Pistons *pistons, Field continuity, Field velocity)
{
    for (size_t p = 0; p < pistons->all.count; p++) {
        TIMED("stiff bodies");
        const Piston *piston = &pistons->all.items[p];
        const double stroke = field_dot(piston->pressure, continuity) / piston->stiffness;
        array_update(velocity.array, 1, stroke, piston->motion.array);
        array_update(continuity.array, 1, -stroke, piston->flux.array);
    }
}

void pistons_solve_velocity(Pistons *pistons, Field momentum, Field continuity, Field u, Field rest)
{
    hold(pistons, momentum);
    pistons->velocity_cycle->apply(pistons->velocity_cycle, momentum, u);
    divergence_apply(pistons->stokes->divergence, u, rest);
    array_update(rest.array, -1, 1, continuity.array);
    move(pistons, rest, u);
}

void pistons_add_pressure(const Pistons *pistons, Field pressure)
{
    if (pistons->all.count > 0)
        array_update(pressure.array, 1, 1, pistons->holding.array);
}

// The search -------------------------------------------------------------------------------------

typedef struct {
    Pistons *pistons;
    const Bfbt *schur;
    Field pressure, force, rest; // scratch
} Search;

// The noise depends on the nodes' positions alone, so it is the same on any number of ranks.
static void fill_with_noise(Field pressure, size_t draw)
{
    const Layout *layout = pressure.layout;
    const Vec3 waves =
        vec3_scale((double)(draw + 1) / layout->domain->length, (Vec3){{3.1, 4.7, 6.3}});
    FOR_EACH_NODE (layout, patch, p) {
        const double phase = vec3_dot(layout_position(layout, patch, p), waves);
        field_set(pressure, layout_copy(layout, patch, p), 0, sin(phase) + cos(phase * phase));
    }
    field_keep_owners(pressure);
    field_make_consistent(pressure);
}

// Makes a pair of the search's pressure, free of the pairs that are known. Leaves -B w in `rest`.
static void form_pair(const Search *search, const Piston *pair)
{
    Pistons *pistons = search->pistons;
    const Field pressure = search->pressure;
    array_assign(pair->pressure.array, 1 / array_norm(pressure.array), pressure.array);
    divergence_apply_transpose(pistons->stokes->divergence, 1, pair->pressure, (Field){0},
                               (Field){0}, search->force);
    constraints_apply_slip(pistons->stokes->constraints, search->force);
    array_zero(pressure.array);
    pistons_solve_velocity(pistons, search->force, pressure, pair->motion, search->rest);
    if (pistons->all.count > 0)
        array_update(pair->pressure.array, 1, -1, pistons->holding.array);
}

// Returns whether the largest eigenvalue that is left belongs to a piston.
static bool find_next(const Search *search, Piston *pair)
{
    fill_with_noise(search->pressure, search->pistons->all.count);
    double growth = 0, before = 0;
    for (int step = 0; step < MOST_POWER_STEPS && (step < 2 || growth > SETTLED * before); step++) {
        form_pair(search, pair);
        bfbt_apply(search->schur, search->rest, search->pressure, search->force, NULL);
        stokes_centre_pressure(search->pistons->stokes, search->pressure);
        before = growth;
        growth = array_norm(search->pressure.array);
    }
    if (!isfinite(growth) || growth < LEAST_OUTLIER)
        return false;
    form_pair(search, pair);
    array_assign(pair->flux.array, -1, search->rest.array);
    pair->stiffness = field_dot(pair->pressure, pair->flux);
    return isfinite(pair->stiffness) && pair->stiffness > 0;
}

PistonReport pistons_find(Pistons *pistons, const Bfbt *schur, Field rest, double room)
{
    TIMED("set-up: stiff bodies");
    const Precision precision = rest.array.precision;
    SCOPED_FIELD Field pressure = field_like(rest),
                       force = field_create(pistons->stokes->velocity, 3, precision);
    const Search search = {pistons, schur, pressure, force, rest};
    const size_t length = force.array.length + 2 * rest.array.length;
    const double each = parallel_sum((double)(length * LANES * precision_size(precision)));
    pistons->holding = field_like(rest);
    // The search's own fields take the room of one.
    while (pistons->all.count < MOST_PISTONS && (double)(pistons->all.count + 2) * each <= room) {
        Piston piston = {field_like(rest), field_like(force), field_like(rest), 0};
        if (!find_next(&search, &piston)) {
            piston_release(&piston);
            break;
        }
        LIST_PUSH(pistons->all, piston);
    }
    return (PistonReport){true, (int)pistons->all.count, (double)pistons->all.count * each};
}
