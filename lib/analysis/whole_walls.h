// Which sides of the boundary form one upper or lower wall. Names play no part in it.
//
// A connected piece of the boundary has one upper wall: all its sides that face upwards, also
// across ridges and steps. The exception is a side wall that leans, which is a wall of its own. It
// has a sharp edge all round, reaches a side that faces downwards, and is much steeper than the
// most level part. The same holds for the lower wall.
#pragma once

#include "geometry/sides.h"

enum { TOP, BOTTOM, UPRIGHT };

// Sides whose normals have a smaller cosine meet at a sharp edge: 44 degrees.
#define SHARP_COSINE 0.72

typedef struct {
    int which;            // TOP, BOTTOM or UPRIGHT
    double area, gravity; // the integrals of 1 and of |g . n|
} WallSide;

// `sides` and the result are in the order of `boundary`, which must be whole. The sides of one wall
// get the same number, which is below their count. The caller frees the result.
int *whole_walls_find(const Sides *boundary, const WallSide *sides);
