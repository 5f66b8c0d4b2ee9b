// A function of one variable as polynomial pieces, fitted to nearly all digits. Bisection puts the
// ends of pieces on its jumps and kinks, which a table at fixed points would smear.
#pragma once

#include "base/memory.h"

#include <stdbool.h>

enum { PIECE_DEGREE = 4 };

typedef struct {
    double start, scale;        // its own variable is t = (x - start) scale
    double c[PIECE_DEGREE + 1]; // of the powers of t
    double integral;            // over the pieces before it
} Piece;

// It starts as {.resolution = ...}. The first and the last piece go on as constants.
typedef struct {
    double resolution; // how closely a jump is located
    LIST(Piece) pieces;
} Piecewise;

// Gives a function's values, all finite, at ascending points.
typedef void Sampler(const void *context, int count, const double *x, double *values);

// Appends pieces from `start`, which is the end of those before, to `end`. They are within
// `tolerance` of the function, or 1e-11 of its size, except in features that are narrower than a
// 32nd of that interval.
void piecewise_extend(Piecewise *f, double start, double end, Sampler *sample, const void *context,
                      double tolerance);
void piecewise_release(Piecewise *f);

// The piece that holds x. The search is quickest if `guess` is that piece.
const Piece *piecewise_find(const Piecewise *f, double x, const Piece *guess);
// Whether x lies within the resolution of an end of its piece, and so on either side of a jump.
bool piecewise_at_seam(const Piecewise *f, const Piece *piece, double x);
// From the start of the first piece to x.
double piecewise_integral(const Piecewise *f, double x);

static inline double piece_value(const Piece *piece, double x)
{
    const double unbounded = (x - piece->start) * piece->scale;
    const double t = MAX(0, MIN(unbounded, 1)), *c = piece->c;
    return c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4])));
}
