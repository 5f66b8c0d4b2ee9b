// The part of a viscous operator that comes from stored 12 x 12 matrices. It computes in double
// whatever the fields' precision, so that rigid motions stay free of force.
#pragma once

#include "field/field.h"
#include "operator/coefficients.h"

typedef struct StoredOperator StoredOperator;

StoredOperator *stored_create(const Layout *layout, const Coefficients *coefficients);
void stored_destroy(StoredOperator *stored);

// y += factor A x
void stored_add_product(const StoredOperator *stored, double factor, Field x, Field y);
void stored_add_diagonal(const StoredOperator *stored, Field diagonal);
