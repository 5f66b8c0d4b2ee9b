// A plain finite element code to test against. It shares no lattice, layout or kernel with the
// library: it finds nodes by their positions, and every rank holds everything.
#pragma once

#include "coefficient/element_values.h"
#include "field/field.h"

typedef struct {
    int node_count, element_count;
    int (*keys)[3];                 // sorted
    Tetrahedron *straight, *shapes; // before and after the map
    int (*nodes)[4];
} Reference;

// The mesh refined `level` times, in hierarchical order.
Reference *reference_create(const Mesh *mesh, int level);
void reference_destroy(Reference *reference);
DEFINE_OWNED(reference, Reference)

// These return new vectors, with `components` numbers per node.
double *reference_random(const Reference *reference, int components, uint64_t seed);
// The viscous operator, or the Laplacian. `values` covers the whole mesh.
double *reference_elliptic(const Reference *reference, int components, const ElementValues *values,
                           const double *x);
// Its diagonal.
double *reference_diagonal(const Reference *reference, int components, const ElementValues *values);
// P x, or P^T x.
double *reference_transfer(const Reference *fine, const Reference *coarse, int components,
                           bool transposed, const double *x);
// B x, or B^T x.
double *reference_divergence(const Reference *fine, const Reference *coarse, bool transposed,
                             const double *x);

// A consistent field with these values.
Field reference_field(const Reference *reference, const double *values, const Layout *layout,
                      int components, Precision precision);
// The largest difference from a consistent field, over the largest value.
double reference_error(const Reference *reference, const double *values, Field field);
