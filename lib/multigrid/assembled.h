// Inverses that assemble their matrix: the coarsest level of a cycle, and the paper's Z. They
// gather it onto as many ranks as it is worth.
#pragma once

#include "boundary/constraints.h"
#include "boundary/null_space.h"
#include "multigrid/algebraic.h"
#include "operator/coefficients.h"
#include "stokes/divergence.h"

typedef struct {
    bool direct; // on one rank; otherwise these apply:
    AlgebraicMethod method;
    double tolerance;
    InnerCounts *counts;
} AssembledOptions;

// Refuse at once what the two below could not number, for about so many nodes of the velocity.
Status assembled_check_elliptic(double nodes, int ranks);
Status assembled_check_z(double nodes, int ranks);

// Both are collective. On failure the caller still destroys the inverse.

// For the operator of elliptic_create(). It borrows `constraints`.
Status assembled_elliptic_create(const Layout *layout, int components,
                                 const Coefficients *coefficients, const Constraints *constraints,
                                 const NullSpace *null_space, const AssembledOptions *options,
                                 Inverse **inverse);

// For Z = B diag(weight) B^T, on the unconstrained velocities. Never direct. `pins` comes from
// null_space_pins().
Status assembled_z_create(const Divergence *divergence, Field weight,
                          const Constraints *constraints, Field pins,
                          const AssembledOptions *options, Inverse **inverse);
