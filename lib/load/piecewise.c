#include "load/piecewise.h"

#include <math.h>

// A piece passes through every second of its samples, and is tested at the others.
enum { SAMPLES = 2 * PIECE_DEGREE + 1, FIRST_CUTS = 4 };
// A kink or a jump takes up to 40 bisections, so this serves 50 of them in one extension. Noise
// would take any number.
enum { MOST_BISECTIONS = 2000 };

// Leaves room for the rounding in a steep formula.
static const double ACCURACY = 1e-11;

typedef struct {
    Piecewise *f;
    Sampler *sample;
    const void *context;
    double tolerance;
    int bisections;
} Fit;

// Newton's forward differences, multiplied out.
static Piece interpolate(double start, double end, const double values[SAMPLES])
{
    double d[PIECE_DEGREE + 1];
    for (int i = 0; i <= PIECE_DEGREE; i++)
        d[i] = values[2 * i];
    for (int order = 1; order <= PIECE_DEGREE; order++)
        for (int i = PIECE_DEGREE; i >= order; i--)
            d[i] = (d[i] - d[i - 1]) * PIECE_DEGREE / order;
    for (int node = PIECE_DEGREE - 1; node > 0; node--)
        for (int i = node; i < PIECE_DEGREE; i++)
            d[i] -= d[i + 1] * node / PIECE_DEGREE;
    return (Piece){start, 1 / (end - start), {d[0], d[1], d[2], d[3], d[4]}, 0};
}

static Piece constant(double start, double value)
{
    return (Piece){.start = start, .c = {value}};
}

static bool fits(const Piece *piece, double start, double end, const double values[SAMPLES],
                 double tolerance)
{
    for (int s = 0; s < SAMPLES; s++) {
        const double x = start + (end - start) * s / (SAMPLES - 1);
        if (fabs(piece_value(piece, x) - values[s]) > tolerance)
            return false;
    }
    return true;
}

static double piece_integral(const Piece *piece, double x)
{
    if (piece->scale == 0)
        return piece->c[0] * (x - piece->start);
    const double unbounded = (x - piece->start) * piece->scale, t = fmax(0, fmin(unbounded, 1));
    double sum = 0;
    for (int i = PIECE_DEGREE; i >= 0; i--)
        sum = (sum + piece->c[i] / (i + 1)) * t;
    return (sum + (unbounded - t) * piece_value(piece, x)) / piece->scale;
}

static void append(Piecewise *f, Piece piece)
{
    if (f->pieces.count > 0) {
        const Piece *last = &f->pieces.items[f->pieces.count - 1];
        if (last->scale == 0 && piece.scale == 0 &&
            fabs(last->c[0] - piece.c[0]) <= ACCURACY * fabs(piece.c[0]))
            return;
        piece.integral = last->integral + piece_integral(last, piece.start);
    }
    LIST_PUSH(f->pieces, piece);
}

// `known` holds the values at every second sample.
static void fit_interval(Fit *fit, double start, double end, const double known[PIECE_DEGREE + 1])
{
    double x[PIECE_DEGREE], between[PIECE_DEGREE], values[SAMPLES], size = 0;
    for (int i = 0; i < PIECE_DEGREE; i++)
        x[i] = start + (end - start) * (i + 0.5) / PIECE_DEGREE;
    fit->sample(fit->context, PIECE_DEGREE, x, between);
    for (int s = 0; s < SAMPLES; s++) {
        values[s] = s % 2 ? between[s / 2] : known[s / 2];
        size = fmax(size, fabs(values[s]));
    }

    const Piece flat = constant(start, values[PIECE_DEGREE]);
    const Piece curved = interpolate(start, end, values);
    if (fits(&flat, start, end, values, ACCURACY * size) || end - start < fit->f->resolution ||
        fit->bisections == MOST_BISECTIONS) {
        append(fit->f, flat);
    } else if (fits(&curved, start, end, values, fmax(fit->tolerance, ACCURACY * size))) {
        append(fit->f, curved);
    } else {
        fit->bisections++;
        fit_interval(fit, start, (start + end) / 2, values);
        fit_interval(fit, (start + end) / 2, end, values + PIECE_DEGREE);
    }
}

void piecewise_extend(Piecewise *f, double start, double end, Sampler *sample, const void *context,
                      double tolerance)
{
    enum { LAST = FIRST_CUTS * PIECE_DEGREE };
    double x[LAST + 1], values[LAST + 1];
    for (int s = 0; s <= LAST; s++)
        x[s] = start + (end - start) * s / LAST;
    sample(context, LAST + 1, x, values);
    Fit fit = {f, sample, context, tolerance, 0};
    for (int s = 0; s < LAST; s += PIECE_DEGREE)
        fit_interval(&fit, x[s], x[s + PIECE_DEGREE], values + s);
}

void piecewise_release(Piecewise *f)
{
    memory_free(f->pieces.items);
}

static double end_of(const Piecewise *f, const Piece *piece)
{
    return piece + 1 < f->pieces.items + f->pieces.count ? piece[1].start : INFINITY;
}

const Piece *piecewise_find(const Piecewise *f, double x, const Piece *guess)
{
    if (guess && x >= guess->start && x < end_of(f, guess))
        return guess;
    const Piece *piece = f->pieces.items;
    for (size_t count = f->pieces.count; count > 1; count -= count / 2)
        piece += piece[count / 2].start <= x ? count / 2 : 0;
    return piece;
}

bool piecewise_at_seam(const Piecewise *f, const Piece *piece, double x)
{
    return x - piece->start < f->resolution || end_of(f, piece) - x < f->resolution;
}

double piecewise_integral(const Piecewise *f, double x)
{
    const Piece *piece = piecewise_find(f, x, NULL);
    return piece->integral + piece_integral(piece, x);
}
