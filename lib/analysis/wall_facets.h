// The elements' own stress on the boundary triangles around one node of a patch's face.
#pragma once

#include "analysis/prober.h"
#include "field/field.h"

// A symmetric tensor. Entry c of `shear` couples the two axes other than c.
typedef struct {
    Vec3 diagonal, shear;
} Tensor;

static inline Vec3 tensor_apply(const Tensor *tensor, Vec3 v)
{
    Vec3 product;
    for (int c = 0; c < 3; c++) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        product.c[c] = tensor->diagonal.c[c] * v.c[c] + tensor->shear.c[b] * v.c[a] +
                       tensor->shear.c[a] * v.c[b];
    }
    return product;
}

// Integrals over those triangles, weighted by the node's basis function. In the user's units.
typedef struct {
    double area;
    Vec3 normal;
    Tensor viscous;   // 2 eta eps(u)
    Vec3 shear_force; // the tangential part of its traction
} FacetIntegrals;

// Both borrowed.
typedef struct {
    Field velocity; // consistent
    const Prober *viscosity;
} ElementFlow;

FacetIntegrals wall_facets_integrate(const ElementFlow *flow, int patch, int face,
                                     LatticePoint node);
