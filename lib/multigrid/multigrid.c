#include "multigrid/multigrid.h"

#include "base/timer.h"
#include "field/gather.h"

typedef struct {
    Smoother smoother;
    Polynomial before, after;
    Inverse *first, *last; // borrowed, or NULL
    Field spare;
    Field coarse_rhs, coarse_x;
    // Only if the next level is on another domain:
    Gather *gather;
    Field gathered_rhs, gathered_x;
} Level;

typedef struct {
    Inverse inverse;
    int level_count;
    Level *levels;
    Inverse *coarsest;
    const char *section, *coarsest_section;
} Multigrid;

static void cycle(const Multigrid *self, int l, Field rhs, Field result);

static void correct_below(const Multigrid *self, int l)
{
    const Level *level = &self->levels[l];
    if (!level->gather) {
        cycle(self, l + 1, level->coarse_rhs, level->coarse_x);
        return;
    }
    // A rank with no part in the next level waits, and counts that as the coarsest grid's time.
    const bool idle = level->gathered_x.layout->domain->patch_count == 0;
    TIMED(idle ? self->coarsest_section : self->section);
    gather_residual(level->gather, level->coarse_rhs, level->gathered_rhs);
    cycle(self, l + 1, level->gathered_rhs, level->gathered_x);
    gather_return(level->gather, level->gathered_x, level->coarse_x);
}

static void cycle(const Multigrid *self, int l, Field rhs, Field result)
{
    if (l == self->level_count) {
        TIMED(self->coarsest_section);
        self->coarsest->apply(self->coarsest, rhs, result);
        return;
    }
    const Level *level = &self->levels[l];
    Operator *op = level->smoother.op;
    // Each step with a product swaps the two fields, and the last must write the result.
    const bool from_zero = !level->first, starts_smooth = level->before.degree > 0;
    const bool odd =
        (level->before.degree - (from_zero && starts_smooth) + level->after.degree) % 2;
    Field x = odd ? level->spare : result, spare = odd ? result : level->spare;
    const bool same_layout = level->coarse_x.layout == x.layout;

    if (level->first)
        level->first->apply(level->first, rhs, x);
    if (starts_smooth)
        smoother_run(&level->smoother, level->before, from_zero, rhs, &x, &spare);
    const bool started = level->first || starts_smooth;
    const Field residual = started ? spare : rhs;
    if (started)
        op->apply(op, x, residual, &(Update){.rhs = rhs});
    // A constrained node restricts only to constrained nodes, so the transfers need no clearing
    // unless the held directions turn.
    const Constraints *held = level->smoother.constraints;
    const Constraints *turning = held && held->turn ? held : NULL;
    constraints_apply_slip(turning, residual);
    if (same_layout)
        array_assign(level->coarse_rhs.array, 1, residual.array);
    else
        field_restrict(level->coarse_rhs, residual);
    correct_below(self, l);
    if (same_layout)
        array_update(x.array, started, 1, level->coarse_x.array);
    else
        field_interpolate(x, started, level->coarse_x);
    constraints_apply_slip(turning, x);
    smoother_run(&level->smoother, level->after, false, rhs, &x, &spare);
    if (level->last) {
        op->apply(op, x, spare, &(Update){.rhs = rhs});
        level->last->apply(level->last, spare, spare);
        array_update(x.array, 1, 1, spare.array);
    }
}

static void apply(Inverse *inverse, Field rhs, Field x)
{
    const Multigrid *self = (const Multigrid *)inverse;
    TIMED(self->section);
    cycle(self, 0, rhs, x);
}

static void release(Inverse *inverse)
{
    Multigrid *self = (Multigrid *)inverse;
    for (Level *level = self->levels; level < self->levels + self->level_count; level++) {
        if (level > self->levels)
            linear_operator_destroy(level->smoother.op);
        smoother_destroy(&level->smoother);
        field_destroy(&level->spare);
        field_destroy(&level->coarse_rhs);
        field_destroy(&level->coarse_x);
        gather_destroy(level->gather);
        field_destroy(&level->gathered_rhs);
        field_destroy(&level->gathered_x);
    }
    memory_free(self->levels);
    inverse_destroy(self->coarsest);
}

static Level level_create(const MultigridLevel *wish, const Layout *next)
{
    Operator *op = wish->op;
    Level level = {smoother_create(op, wish->constraints, wish->scalar),
                   wish->before,
                   wish->after,
                   .spare = operator_field(op),
                   .coarse_rhs = field_create(wish->below, op->components, op->precision),
                   .coarse_x = field_create(wish->below, op->components, op->precision)};
    if (next != wish->below) {
        level.gather = gather_create(wish->below, next, op->components);
        level.gathered_rhs = field_create(next, op->components, op->precision);
        level.gathered_x = field_like(level.gathered_rhs);
    }
    return level;
}

Inverse *multigrid_create(const MultigridLevel *levels, int level_count, const Layout *bottom,
                          Inverse *coarsest, const char *section, const char *coarsest_section)
{
    Multigrid *self = NEW(Multigrid, 1);
    *self = (Multigrid){{apply, release}, level_count, NEW(Level, level_count),
                        coarsest,         section,     coarsest_section};
    for (int l = 0; l < level_count; l++)
        self->levels[l] =
            level_create(&levels[l], l + 1 < level_count ? levels[l + 1].op->layout : bottom);
    return &self->inverse;
}

void multigrid_surround(Inverse *multigrid, Inverse *first, Inverse *last)
{
    Level *finest = ((Multigrid *)multigrid)->levels;
    finest->first = first;
    finest->last = last;
}

void multigrid_set_smoothing(Inverse *multigrid, Polynomial before, Polynomial after,
                             Polynomial coarser)
{
    const Multigrid *self = (const Multigrid *)multigrid;
    for (int l = 0; l < self->level_count; l++) {
        self->levels[l].before = l == 0 ? before : coarser;
        self->levels[l].after = l == 0 ? after : coarser;
    }
}

const Smoother *multigrid_finest(const Inverse *multigrid)
{
    return &((const Multigrid *)multigrid)->levels[0].smoother;
}

Field multigrid_spare(const Inverse *multigrid)
{
    return ((const Multigrid *)multigrid)->levels[0].spare;
}
