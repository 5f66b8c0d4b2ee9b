// Preconditioned conjugate gradients as an inner iteration.
#pragma once

#include "operator/operator.h"
#include "solver/inverse.h"

// Iterates until the residual, in the norm of the preconditioner, has fallen by `tolerance`. It
// takes over the preconditioner, and borrows the rest.
Inverse *cg_create(Operator *op, Inverse *preconditioner, double tolerance, InnerCounts *counts);
