// Measures the layer that lies behind a jump in the viscosity, against the elements there.
//
// The elements' values cannot show what is thinner than they are, so this asks the function itself.
// It finds the jump's normal, and follows that into the material on either side. A chord in any
// other direction would also be short where it grazes a thick body. A layer has parallel faces, and
// stays thin for two pressure elements sideways; a corner or the gap between two balls does not.
#pragma once

#include "function/function.h"
#include "geometry/locator.h"

// A change by more than this factor within an element is a jump. A round 10 is to count.
#define LEAST_JUMP 8.0
// Less than this share of a pressure element is thin. Exactly one is not, though measured roughly.
#define THIN_SHARE 0.97
// An element is tested this far from its corners towards its centroid, so that a jump along a face
// does not cut it, nor one that rounding or a curved map has moved a little.
#define INSET 0.08

typedef struct {
    Vec3 place;
    double value;
} Sample;

// The viscosity as a function of position alone, on a refined mesh.
typedef struct {
    const Mesh *mesh;
    const Locator *locator;
    Function *function;
    int level; // of the velocity
} Medium;

typedef struct {
    Vec3 place; // half-way through it
    double thickness;
    double spacing; // of the pressure nodes across it
    bool stiff;
} Layer;

typedef enum { SOUNDING_FAILED, SOUNDING_THICK, SOUNDING_THIN } Sounding;

// Whether the jump between two samples of one element bounds a layer that is thinner than a
// pressure element. Its other side may be a wall. It may fail where the jump meets a wall.
Sounding layer_sound(const Medium *medium, Sample soft, Sample stiff, Layer *layer);
