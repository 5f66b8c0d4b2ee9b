// Functions of one variable as polynomial pieces, fitted to nearly all digits. Bisection puts the
// ends of pieces on the jumps and kinks, which a table at fixed points would smear.
#pragma once

#include "base/memory.h"
#include "base/range.h"

#include <stdbool.h>

enum { PIECE_DEGREE = 4 };

typedef struct {
    double start, scale;        // its own variable is t = (x - start) scale
    double c[PIECE_DEGREE + 1]; // of the powers of t
    double integral;            // over the pieces before it
} Piece;

// It starts as {.resolution = ...}. Beyond its own interval, a piece goes on as a constant.
typedef struct {
    double resolution; // how closely a jump is located
    LIST(Piece) pieces;
} Piecewise;

// Gives finite values: for each i, that of the function numbered `which[i]` at `x[i]`.
typedef void Sampler(const void *context, int count, const int *which, const double *x,
                     double *values);

// Appends pieces on `range`, which lies beyond the earlier ones, to each of `count` functions. The
// functions are sampled together, to keep the sampler's calls few and long. The pieces are within
// `tolerance` of a function, or 1e-11 of its size, except in features that are narrower than a 32nd
// of the range. Returns false if a function has too many kinks and jumps for that.
bool piecewise_extend(Piecewise *functions, int count, Range range, Sampler *sample,
                      const void *context, double tolerance);
// Appends the straight line between two values at the ends of `range`.
void piecewise_append_line(Piecewise *f, Range range, double first, double last);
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

static inline double piecewise_value(const Piecewise *f, double x)
{
    return piece_value(piecewise_find(f, x, NULL), x);
}
