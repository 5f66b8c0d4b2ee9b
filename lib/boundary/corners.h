// Pressure nodes that touch no free velocity node: the corners of macros with three fixed faces.
// Their rows of B are empty, so the solver drops those equations and fills the pressure in.
#pragma once

#include "boundary/constraints.h"

typedef struct {
    int patch, vertex;
} Corner;

// May be SCOPED.
typedef LIST(Corner) Corners;

// Collective.
Corners corners_find(const Constraints *velocity, const Layout *pressure);
void corners_clear(Corners corners, Field pressure);
// Collective. The corners' part of field_dot().
double corners_dot(Corners corners, Field a, Field b);
// Collective. Extrapolates a consistent pressure linearly into the corners.
void corners_fill(Corners corners, Field pressure);
