// A seeded random problem: a distorted mesh with shuffled vertex orders, a viscosity that is
// uniform in some macros and spans 1e6 from element to element in the others, and a partition.
#pragma once

#include "field/hierarchy.h"
#include "operator/coefficients.h"
#include "reference.h"

typedef struct {
    int level;
    Mesh *mesh;
    Hierarchy *hierarchy; // with one domain
    Domain *domain;
    Layout *layouts[MAX_LEVEL + 1];
    Reference *references[MAX_LEVEL + 1];
    Tiers *all_macros;
    Viscosity *whole, *local; // on all macros, and on the domain's
} Scene;

// Collective. In place of a number of cells, these give a true shell with an interface, and
// scene_hill_mesh().
enum { CURVED_SHELL = 0, CURVED_HILL = -1 };
Scene *scene_create(int cells, int level, int depth, uint64_t seed);
void scene_destroy(Scene *scene);
DEFINE_OWNED(scene, Scene)

// Galerkin data for the domain, with every `period`th macro marked.
Galerkin *scene_galerkin(const Scene *scene, int period, Storage storage);

// Runs a check for every precision and every instruction set that this machine has, on patches of
// several sizes. `tolerance` suits the precision.
void for_all_kernels(void (*check)(const Scene *scene, Precision precision, double tolerance));

// The unit cube with its top raised to 1 + HILL x (1 - x). Only the upper half is quadratic.
#define HILL 0.6
Mesh *scene_hill_mesh(void);
