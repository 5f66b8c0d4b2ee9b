// Preconditioned conjugate gradients as an inner iteration.
#pragma once

#include "multigrid/inverse.h"
#include "operator/operator.h"

// Collective. Iterates from zero until the residual, in the norm of the preconditioner, has fallen
// by `tolerance`.
void cg_solve(Operator *op, Inverse *preconditioner, double tolerance, int max_steps, Field rhs,
              Field x, InnerCounts *counts);
