// The operators and vectors of a solve's finest level, for kernels to run on.
#pragma once

#include "operator/coefficients.h"
#include "operator/operator.h"
#include "stokes/divergence.h"

// The Krylov vectors to orthogonalise against: about the mean over a restart cycle.
enum { BASIS_SIZE = 12 };

typedef struct {
    Layout *velocity, *pressure;
    Divergence *divergence;
    Operator *viscous; // in double, like x and y
    Field x, y;
    Operator *smoothed; // in the preconditioner's precision, like all that follow
    Field u, v, rhs, weight, zero, p, q;
    Array basis[BASIS_SIZE];

    // Over all ranks:
    double copies;   // of velocity nodes, unused lanes included
    double varying;  // the share of them in batches whose viscosity varies
    double on_faces; // the share of them on the surface of a patch
} Workload;

// Collective. The viscosity is on Domain.macros.
Status workload_create(const Domain *domain, const Viscosity *viscosity, Precision precision,
                       Workload **workload);
void workload_destroy(Workload *workload);
DEFINE_OWNED(workload, Workload)
