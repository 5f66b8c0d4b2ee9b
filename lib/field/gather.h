// A field's way from one domain to another that has the same level in fewer or larger patches, and
// back.
#pragma once

#include "field/field.h"

typedef struct Gather Gather;

// Collective, like all that follow. It borrows the layouts.
Gather *gather_create(const Layout *from, const Layout *to, int components);
void gather_destroy(Gather *gather);

// Both fields are additive.
void gather_residual(const Gather *gather, Field from, Field to);
// Both are consistent.
void gather_return(const Gather *gather, Field to, Field from);
