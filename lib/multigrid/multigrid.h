// A multigrid cycle with Chebyshev smoothing and linear interpolation, for any hierarchy of
// operators.
#pragma once

#include "multigrid/inverse.h"
#include "multigrid/smoother.h"

typedef struct {
    Operator *op;
    const Constraints *constraints; // borrowed, or NULL
    const Layout *below;            // the next level on the operator's domain
    Polynomial before, after;       // the coarse correction; only `before` may have degree 0
    bool scalar;                    // see smoother_create()
} MultigridLevel;

// Collective. The levels run from fine to coarse; each lies one refinement below the one before, or
// on the same level, and may be on another domain. `coarsest` works on the layout `bottom`, below
// them all. It borrows the first operator, and takes over the others and that inverse. `section`
// and `coarsest_section` name their times.
Inverse *multigrid_create(const MultigridLevel *levels, int level_count, const Layout *bottom,
                          Inverse *coarsest, const char *section, const char *coarsest_section);

// Has each cycle start from what `first` gives, and end with a correction by `last`, which must
// work in place. Both are borrowed, and may be NULL.
void multigrid_surround(Inverse *multigrid, Inverse *first, Inverse *last);

// Replaces the polynomials: of the finest level, and of all others both before and after.
void multigrid_set_smoothing(Inverse *multigrid, Polynomial before, Polynomial after,
                             Polynomial coarser);

// The smoother of the finest level. Borrowed.
const Smoother *multigrid_finest(const Inverse *multigrid);
// A field on the finest level that others may use between cycles. Borrowed.
Field multigrid_spare(const Inverse *multigrid);
