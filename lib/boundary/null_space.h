// What the boundary conditions leave undetermined in each connected part of the mesh: a constant
// pressure if it is closed, and any rigid motion that no wall holds.
#pragma once

#include "base/rigid.h"
#include "boundary/boundary.h"
#include "field/field.h"
#include "mesh/parts.h"

// A rigid motion of one part. A pressure is component 0.
typedef struct {
    int part;
    RigidMotion motion;
    Vec3 centre;
} NullMode;

typedef struct {
    int *part_of_macro;
    LIST(NullMode) modes;
} NullSpace;

// Refuses hinges; see rigidity.h. On failure the caller still destroys both.
Status null_spaces_create(const Boundary *boundary, NullSpace **velocity, NullSpace **pressure);
void null_space_destroy(NullSpace *space);
DEFINE_OWNED(null_space, NullSpace)

// All that follow are collective. `mass` is the additive lumped mass of the field's layout.

// Makes a consistent field orthogonal to the modes, in the integral sense.
void null_space_remove(const NullSpace *space, Field mass, Field x);
// Makes an additive right-hand side solvable by spreading its resultants over the mass. For forces,
// it returns the largest of them, as a share of what it would be if nothing cancelled.
double null_space_balance(const NullSpace *space, Field mass, Field rhs);
// Picks one unknown per mode, where the consistent `diagonal` is large. Doubling those diagonal
// entries makes the matrix definite, and leaves it a solution of every solvable system. Returns a
// field that is 1 at one copy of each.
Field null_space_pins(const NullSpace *space, Field diagonal);
