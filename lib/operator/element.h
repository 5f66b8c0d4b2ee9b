// The viscous matrix of one straight element, from (3.5): the integral of 2 eta eps(u) : eps(v).
#pragma once

#include "mesh/tetrahedron.h"

enum { ELEMENT_DOFS = 12 };

// Row and column 3v + c belong to component c at vertex v.
typedef struct {
    double entry[ELEMENT_DOFS][ELEMENT_DOFS];
} ElementMatrix;

void element_matrix(const Tetrahedron *element, double viscosity, ElementMatrix *matrix);
// Adds the integral of weight curl u . curl v.
void element_add_spin(const Tetrahedron *element, double weight, ElementMatrix *matrix);
// The 4 x 4 matrix of k grad p . grad q, in the first rows and columns.
void element_laplace_matrix(const Tetrahedron *element, double k, ElementMatrix *matrix);
