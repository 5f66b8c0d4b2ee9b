// The divergence B = -(q, div u) of (3.5) and its transpose, the gradient, between the velocity
// grid and the pressure grid one level below. Inputs are consistent and results additive.
#pragma once

#include "field/field.h"

typedef struct Divergence Divergence;

// The result serves fields of either precision.
Divergence *divergence_create(const Layout *velocity, const Layout *pressure);
void divergence_destroy(Divergence *divergence);
DEFINE_OWNED(divergence, Divergence)

// q = B u
void divergence_apply(const Divergence *divergence, Field u, Field q);
// y = weight (base + factor B^T p). Weight and base may be absent, and base may be y. With a weight
// it is collective, and y is consistent.
void divergence_apply_transpose(const Divergence *divergence, double factor, Field p, Field base,
                                Field weight, Field y);
// Both on one batch: q = B u and y += B^T p.
void divergence_apply_batch(const Divergence *divergence, int batch, Array u, Array p, Array y,
                            Array q);

// Collective. The diagonal of B diag(weight) B^T; at nodes that patches share, and in curved ones,
// an estimate. `with_faces` includes the integrals over the patches' faces, which only an open
// boundary leaves.
void divergence_diagonal(const Divergence *divergence, Field weight, bool with_faces,
                         Field diagonal);

// One patch's part of the column of B for velocity node `p`. Returns the number of entries.
// `entries` may be NULL.
enum { DIVERGENCE_COLUMN = 15 };
int divergence_column(const Divergence *divergence, int patch, LatticePoint p,
                      int copies[DIVERGENCE_COLUMN], Vec3 entries[DIVERGENCE_COLUMN]);
