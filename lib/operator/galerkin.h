// The local Galerkin matrices (2.7) of the marked macros, on all coarse levels. They know no
// boundary conditions.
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

// For the levels below `level`, each on its shards.
typedef struct {
    const Tiers *tiers; // borrowed
    int level;
    Storage storage;
    bool *marked;                       // per macro
    ElementValues *means[MAX_LEVEL];    // compact: the slots in unmarked macros are empty
    ElementMatrix *matrices[MAX_LEVEL]; // full: those of each shard in a marked macro, in turn
} Galerkin;

// Without values. `marked` has an entry for each macro.
Galerkin *galerkin_create(const Tiers *tiers, const bool *marked, Storage storage);
// Collective. Full storage needs the tiers of viscosity_tiers(), or the same shards on all levels.
Galerkin *galerkin_form(const Viscosity *viscosity, const bool *marked, Storage storage);
// How many of this rank's elements on a level lie in marked macros.
int64_t galerkin_element_count(const Galerkin *galerkin, int level);
void galerkin_destroy(Galerkin *galerkin);
DEFINE_OWNED(galerkin, Galerkin)
