// A small coarse space for stiff bodies that the walls leave free to slide, but that seal soft rock
// in, as a lid between free-slip sides does.
//
// The velocity cycle lets such a piston move at the soft rock's cost, while BFBT takes it for
// fixed. The preconditioned operator then has an eigenvalue as large as the contrast, and amplifies
// rounding by its square. So each piston's pair is solved for directly: the pressure q of the
// sealed rock, and the motion w = A^-1 B^T q that it causes.
#pragma once

#include "solver/bfbt.h"

typedef struct Pistons Pistons;

// It starts with none, and borrows both arguments.
Pistons *pistons_create(const Stokes *stokes, Inverse *velocity_cycle);
void pistons_destroy(Pistons *pistons);

// Collective, like all that follow. Finds the pistons by power iteration with S^-1 B A^-1 B^T, as
// many as fit in `room` bytes on all ranks together. `rest` is scratch for a pressure.
PistonReport pistons_find(Pistons *pistons, const Bfbt *schur, Field rest, double room);

// The first block of the preconditioner: u = A^-1 r_u, and rest = r_p - B u. The pistons' pressures
// take the net forces on them out of r_u, which it overwrites. The pistons then move until `rest`
// has no net flux into the sealed rock.
void pistons_solve_velocity(Pistons *pistons, Field momentum, Field continuity, Field u,
                            Field rest);
// Adds the pressure that took those forces.
void pistons_add_pressure(const Pistons *pistons, Field pressure);
