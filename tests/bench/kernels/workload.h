// The operators and vectors of a solve's finest level, for kernels to run on.
#pragma once

#include "operator/coefficients.h"
#include "operator/divergence.h"
#include "operator/operator.h"

// The Krylov vectors to orthogonalise against: the mean over a solve of about 30 iterations.
enum { BASIS_SIZE = 16 };

typedef struct {
    Layout *velocity, *pressure;
    Operator *viscous;
    Divergence *divergence;
    Field x, y, rhs, weight, zero; // in double, like the basis
    Array basis[BASIS_SIZE];
    Field schur_u, schur_weight, schur_p, schur_q; // in the precision of the Schur approximation

    // Over all ranks:
    double copies;   // of velocity nodes, unused lanes included
    double varying;  // the share of them in batches that take no stencil
    double on_faces; // the share of them on the surface of a patch
} Workload;

// Collective. The viscosity is on Domain.macros.
Status workload_create(const Domain *domain, const Viscosity *viscosity, Precision schur_precision,
                       Workload **workload);
void workload_destroy(Workload *workload);
DEFINE_OWNED(workload, Workload)
