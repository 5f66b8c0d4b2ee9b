// What holds the mesh, when each piece of it that hangs together through faces moves rigidly.
#pragma once

#include "base/rigid.h"
#include "boundary/boundary.h"

// Rigid motions turn about `centre`, and a unit spin moves a point `length` away at unit speed.
typedef struct {
    Vec3 centre;
    double length;
} RigidFrame;

// Adds the products of the velocity components that a boundary side holds, for all pairs of unit
// motions. The motions that no side resists are the null space of the sum.
void rigidity_add_side(const Boundary *boundary, int side, RigidFrame frame,
                       double gram[RIGID_MOTIONS][RIGID_MOTIONS]);
// Lists the motions that such a sum leaves free, about the frame's centre. Returns their number.
int rigidity_free_motions(const double *gram, RigidFrame frame, RigidMotion motions[RIGID_MOTIONS]);

// Refuses a piece that can turn against the others about an edge or a vertex that they share: no
// viscosity resists that. `free_motions` counts those of each connected part as a whole.
Status rigidity_check_hinges(const Boundary *boundary, int part_count, const int *part_of_macro,
                             const int *free_motions);
