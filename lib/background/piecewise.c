#include "background/piecewise.h"

#include <string.h>

// A piece passes through every second of its samples, and is tested at the others.
enum { SAMPLES = 2 * PIECE_DEGREE + 1, FIRST_CUTS = 4 };
// A kink or a jump takes up to 40 bisections, so this serves 25 of them in one extension. Noise
// would take any number.
enum { MOST_BISECTIONS = 1000 };

// Leaves room for the rounding in a steep formula.
static const double ACCURACY = 1e-11;

typedef struct {
    Range range;
    double known[PIECE_DEGREE + 1]; // the values at every second sample
} Interval;

// The state of one function's fit.
typedef struct {
    LIST(Interval) pending; // a stack, with the lowest interval on top
    int bisections;
} Fit;

// Newton's forward differences, multiplied out.
static Piece interpolate(Range range, const double values[SAMPLES])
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
    return (Piece){range.low, 1 / (range.high - range.low), {d[0], d[1], d[2], d[3], d[4]}, 0};
}

static Piece constant(double start, double value)
{
    return (Piece){.start = start, .c = {value}};
}

static bool fits(const Piece *piece, Range range, const double values[SAMPLES], double tolerance)
{
    for (int s = 0; s < SAMPLES; s++)
        if (fabs(piece_value(piece, range_point(range, s / (SAMPLES - 1.0))) - values[s]) >
            tolerance)
            return false;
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

static void push_interval(Fit *fit, Range range, const double known[PIECE_DEGREE + 1])
{
    Interval interval = {.range = range};
    memcpy(interval.known, known, sizeof interval.known);
    LIST_PUSH(fit->pending, interval);
}

// Makes a piece of the lowest pending interval, or bisects it. `between` are its missing samples.
static void advance(Piecewise *f, Fit *fit, const double between[PIECE_DEGREE], double tolerance)
{
    const Interval *interval = &fit->pending.items[--fit->pending.count];
    const Range range = interval->range;
    double values[SAMPLES], size = 0;
    for (int s = 0; s < SAMPLES; s++) {
        values[s] = s % 2 ? between[s / 2] : interval->known[s / 2];
        size = MAX(size, fabs(values[s]));
    }

    const Piece flat = constant(range.low, values[PIECE_DEGREE]);
    if (fits(&flat, range, values, ACCURACY * size) || range.high - range.low < f->resolution) {
        append(f, flat);
        return;
    }
    const Piece curved = interpolate(range, values);
    if (fits(&curved, range, values, MAX(tolerance, ACCURACY * size)) ||
        fit->bisections++ >= MOST_BISECTIONS) {
        append(f, curved);
        return;
    }
    const double middle = (range.low + range.high) / 2;
    push_interval(fit, (Range){middle, range.high}, values + PIECE_DEGREE);
    push_interval(fit, (Range){range.low, middle}, values);
}

bool piecewise_extend(Piecewise *functions, int count, Range range, Sampler *sample,
                      const void *context, double tolerance)
{
    enum { LAST = FIRST_CUTS * PIECE_DEGREE, FIRST_SAMPLES = LAST + 1 };
    SCOPED int *which = NEW(int, count *FIRST_SAMPLES);
    SCOPED double *x = NEW(double, count *FIRST_SAMPLES),
                  *values = NEW(double, count *FIRST_SAMPLES);
    SCOPED Fit *states = NEW(Fit, count);
    for (int s = 0; s < count * FIRST_SAMPLES; s++) {
        which[s] = s / FIRST_SAMPLES;
        x[s] = range_point(range, (double)(s % FIRST_SAMPLES) / LAST);
    }
    sample(context, count * FIRST_SAMPLES, which, x, values);
    for (int f = 0; f < count; f++)
        for (int s = LAST - PIECE_DEGREE; s >= 0; s -= PIECE_DEGREE)
            push_interval(&states[f], (Range){x[s], x[s + PIECE_DEGREE]},
                          values + f * FIRST_SAMPLES + s);

    for (;;) {
        int asked = 0;
        for (int f = 0; f < count; f++)
            for (int i = 0; states[f].pending.count > 0 && i < PIECE_DEGREE; i++, asked++) {
                const Interval *lowest = &states[f].pending.items[states[f].pending.count - 1];
                which[asked] = f;
                x[asked] = range_point(lowest->range, (i + 0.5) / PIECE_DEGREE);
            }
        if (asked == 0)
            break;
        sample(context, asked, which, x, values);
        for (int s = 0; s < asked; s += PIECE_DEGREE)
            advance(&functions[which[s]], &states[which[s]], values + s, tolerance);
    }

    bool accurate = true;
    for (int f = 0; f < count; f++) {
        accurate = accurate && states[f].bisections <= MOST_BISECTIONS;
        memory_free(states[f].pending.items);
    }
    return accurate;
}

void piecewise_append_line(Piecewise *f, Range range, double first, double last)
{
    const Piece line = {range.low, 1 / (range.high - range.low), .c = {first, last - first}};
    append(f, first == last ? constant(range.low, first) : line);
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
