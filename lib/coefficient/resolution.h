// Finds where the finest elements do not resolve the viscosity: jumps that cut them, and layers
// that are thinner than a pressure element. It looks on while the viscosity is sampled, and costs
// next to nothing where that is smooth.
#pragma once

#include "coefficient/layers.h"
#include "function/block.h"

typedef struct {
    int64_t cut_elements;
    double jump; // the largest factor within one of them
    Vec3 jump_place;
    int64_t soundings, thin_soundings; // the places at jumps that were measured, and found thin
    Layer thinnest;                    // in pressure elements
} Resolution;

// The finest elements of a block, with the viscosity as sampled.
typedef struct {
    const Map *map;
    const Tetrahedron *shape; // straight
    int element_count;
    const BlockPoints *nodes;
    const BlockPoints *inner; // equally many in each element
    ElementNodes *corners;
} SampledBlock;

typedef struct Inspector Inspector;

// It borrows the mesh and the function.
Inspector *inspector_create(const Mesh *mesh, Function *function, int level);
void inspector_destroy(Inspector *inspector);
DEFINE_OWNED(inspector, Inspector)

void inspector_visit(Inspector *inspector, const SampledBlock *block);
// Collective. If the ranks visit the macros in order, the result does not depend on their number.
Resolution inspector_conclude(const Inspector *inspector);
