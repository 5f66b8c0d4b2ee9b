// Finds the macro that holds a point, through a tree of bounding boxes, and the element within it.
#pragma once

#include "geometry/sides.h"

enum { OUTSIDE = -1 };

typedef struct {
    int macro;             // or OUTSIDE
    double barycentric[4]; // of the straight point; see map.h
} Location;

typedef struct Locator Locator;

// Searches all macros, or only those that have one of some sides. The result borrows the mesh.
Locator *locator_create(const Mesh *mesh, const Sides *only);
void locator_destroy(Locator *locator);
DEFINE_OWNED(locator, Locator)

// A point that is outside by rounding only counts as inside. One that the true wall may hold, by
// side_uncertainty(), is taken to the nearest side.
Location locator_find(const Locator *locator, Vec3 position);
// The nearest point of the locator's sides, if the position lies on them within that uncertainty.
// It then sets the macro's face.
Location locator_find_on_side(const Locator *locator, Vec3 position, int *face);

// The number of the element, `depth` refinements down, that holds a point of a tetrahedron. The
// coordinates become those in that element.
int64_t locate_descendant(int depth, double barycentric[4]);
