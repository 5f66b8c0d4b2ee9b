// The local Galerkin matrices (2.7) of the marked macros, on all coarse levels. They need no
// communication and know no boundary conditions.
//
// A coarse basis function has one gradient on all eight children of a straight element. So its
// Galerkin matrix is its unit-viscosity matrix times the mean of the children's viscosities, and
// compact storage keeps just that mean. Full storage keeps the triple product itself. On a curved
// macro the children do not fill their parent, and the two differ a little.
#pragma once

#include "coefficient/viscosity.h"
#include "operator/element.h"

typedef enum { STORAGE_COMPACT, STORAGE_FULL, STORAGE_COUNT } Storage;

extern const char *const STORAGE_NAMES[STORAGE_COUNT];

// On a set of macros, for the levels below `level`.
typedef struct {
    int level;
    Storage storage;
    bool *marked;                       // per slot
    ElementValues *means[MAX_LEVEL];    // compact: the slots of unmarked macros are empty
    ElementMatrix *matrices[MAX_LEVEL]; // full: 8^l for each marked macro in turn
} Galerkin;

// `viscosity` is on `set`, and `marked` has one entry per slot.
Galerkin *galerkin_create(const Mesh *mesh, MacroSet set, const Viscosity *viscosity,
                          const bool *marked, Storage storage);
void galerkin_destroy(Galerkin *galerkin);
DEFINE_OWNED(galerkin, Galerkin)
