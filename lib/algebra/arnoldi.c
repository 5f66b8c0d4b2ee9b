#include "algebra/arnoldi.h"

#include "base/parallel.h"
#include "base/timer.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double ROUNDING[PRECISION_COUNT] = {1e-15, 3e-7};

// What goes with basis vector j.
typedef struct {
    double length;    // the vector is stored as it comes, which saves a pass over it
    double *overlaps; // its cosines with those before it, which rounding leaves
    double *column;   // of H, for direction j; the rotations make it triangular
    double cosine, sine;
    double rhs; // the residual's part along it, rotated
} Slot;

struct Arnoldi {
    size_t length;
    Precision of_basis, of_directions;
    int size, kept; // directions; those from before the last beginning
    double cancellation;
    LIST(Array) basis, directions;
    LIST(Slot) slots;
};

static void provide(Arnoldi *a, int steps)
{
    while ((int)a->basis.count <= steps) {
        const size_t j = a->basis.count;
        LIST_PUSH(a->basis, array_create_unset(a->length, a->of_basis));
        LIST_PUSH(a->slots, (Slot){.overlaps = NEW(double, j), .column = NEW(double, j + 2)});
    }
    while ((int)a->directions.count < steps)
        LIST_PUSH(a->directions, array_create_unset(a->length, a->of_directions));
}

Arnoldi *arnoldi_create(size_t length, Precision of_basis, Precision of_directions)
{
    Arnoldi *a = NEW(Arnoldi, 1);
    *a = (Arnoldi){.length = length, .of_basis = of_basis, .of_directions = of_directions};
    provide(a, 0);
    return a;
}

void arnoldi_destroy(Arnoldi *arnoldi)
{
    if (!arnoldi)
        return;
    for (size_t j = 0; j < arnoldi->basis.count; j++) {
        array_destroy(&arnoldi->basis.items[j]);
        memory_free(arnoldi->slots.items[j].overlaps);
        memory_free(arnoldi->slots.items[j].column);
    }
    for (size_t j = 0; j < arnoldi->directions.count; j++)
        array_destroy(&arnoldi->directions.items[j]);
    memory_free(arnoldi->basis.items);
    memory_free(arnoldi->directions.items);
    memory_free(arnoldi->slots.items);
    memory_free(arnoldi);
}

int arnoldi_size(const Arnoldi *arnoldi)
{
    return arnoldi->size;
}

// Makes basis vector `count` of what is new in w, and sets h to w's parts along the whole basis.
//
// This is classical Gram-Schmidt, in two passes and two reductions. The first pass also measures
// how far the basis is from orthogonal, and correcting for that is as good as orthogonalising
// twice.
static void orthogonalise(Arnoldi *a, int count, Array w, double *h)
{
    TIMED("orthogonalisation");
    Slot *slots = a->slots.items;
    SCOPED double *with_w = NEW(double, 2 * count);
    double *with_last = with_w + count, square = 0;
    if (count > 0) {
        array_dots(a->basis.items, count, w, with_w, with_last);
        parallel_reduce(with_w, 2 * count, MPI_DOUBLE, MPI_SUM);
        Slot *last = &slots[count - 1];
        last->length = sqrt(with_last[count - 1]);
        for (int i = 0; i < count - 1; i++)
            last->overlaps[i] = with_last[i] / (slots[i].length * last->length);
    }
    for (int i = 0; i < count; i++) {
        h[i] = with_w[i] /= slots[i].length;
        square += h[i] * h[i];
    }
    for (int i = 0; i < count; i++)
        for (int k = 0; k < i; k++) {
            h[i] -= slots[i].overlaps[k] * with_w[k];
            h[k] -= slots[i].overlaps[k] * with_w[i];
        }

    // Any scale of about the right size keeps the lengths from drifting out of range.
    const double scale = 1 / (count > a->kept && square > 0 ? sqrt(square) : array_norm(w));
    double *weights = with_last;
    for (int i = 0; i < count; i++)
        weights[i] = -scale * h[i] / slots[i].length;
    slots[count].length = sqrt(parallel_sum(
        array_combine(a->basis.items[count], scale, w, a->basis.items, count, weights)));
    h[count] = slots[count].length / scale;
}

// Applies the rotations to the basis itself. Its first vectors then span K Z, and the last is free.
static void absorb_rotations(Arnoldi *a)
{
    TIMED("orthogonalisation");
    Slot *slots = a->slots.items;
    SCOPED ArrayRotation *rotations = NEW(ArrayRotation, a->size);
    for (int j = a->kept; j < a->size; j++)
        rotations[j] =
            (ArrayRotation){slots[j].cosine, slots[j].sine, 1 / fmax(slots[j + 1].length, DBL_MIN)};
    array_rotate(a->basis.items + a->kept, a->size - a->kept, 1 / slots[a->kept].length,
                 rotations + a->kept);
    for (int j = a->kept; j < a->size; j++) {
        slots[j].length = slots[j].cosine = 1;
        slots[j].sine = 0;
        memset(slots[j].overlaps, 0, (size_t)j * sizeof(double));
    }
}

void arnoldi_begin(Arnoldi *arnoldi, Array residual, bool keep)
{
    if (keep)
        absorb_rotations(arnoldi);
    arnoldi->kept = arnoldi->size = keep ? arnoldi->size : 0;
    SCOPED double *parts = NEW(double, arnoldi->size + 1);
    orthogonalise(arnoldi, arnoldi->size, residual, parts);
    for (int j = 0; j <= arnoldi->size; j++)
        arnoldi->slots.items[j].rhs = parts[j];
}

ArnoldiStep arnoldi_next(Arnoldi *arnoldi)
{
    provide(arnoldi, arnoldi->size + 1);
    return (ArnoldiStep){arnoldi->basis.items[arnoldi->size],
                         arnoldi->directions.items[arnoldi->size]};
}

double arnoldi_extend(Arnoldi *arnoldi, Array product)
{
    const int j = arnoldi->size;
    Slot *slots = arnoldi->slots.items, *slot = &slots[j];
    double *h = slot->column;
    orthogonalise(arnoldi, j + 1, product, h);
    for (int i = 0; i <= j; i++)
        arnoldi->cancellation = fmax(arnoldi->cancellation, fabs(h[i]) / h[j + 1]);
    for (int i = arnoldi->kept; i < j; i++) {
        const double upper = slots[i].cosine * h[i] + slots[i].sine * h[i + 1];
        h[i + 1] = slots[i].cosine * h[i + 1] - slots[i].sine * h[i];
        h[i] = upper;
    }
    const double length = hypot(h[j], h[j + 1]);
    if (!isfinite(h[j] / length))
        return NAN;
    slot->cosine = h[j] / length;
    slot->sine = h[j + 1] / length;
    h[j] = length;
    slot[1].rhs = -slot->sine * slot->rhs;
    slot->rhs *= slot->cosine;
    arnoldi->size++;
    return fabs(slot[1].rhs);
}

// The weights of the directions that minimise the residual. The caller frees them.
static double *best_weights(const Arnoldi *a)
{
    const Slot *slots = a->slots.items;
    double *y = NEW(double, a->size);
    for (int i = a->size - 1; i >= 0; i--) {
        y[i] = slots[i].rhs;
        for (int k = i + 1; k < a->size; k++)
            y[i] -= slots[k].column[i] * y[k];
        y[i] /= slots[i].column[i];
    }
    return y;
}

// The residual is a sum of basis vectors whose terms may be far larger than it, and that were each
// rounded: as they were made, from the entry below the diagonal, and again if they were kept.
double arnoldi_rounding(const Arnoldi *arnoldi)
{
    const Slot *slots = arnoldi->slots.items;
    SCOPED double *y = best_weights(arnoldi);
    double square = 0;
    for (int j = 0; j < arnoldi->size; j++) {
        double term = y[j] * slots[j].column[j + 1];
        square += term * term;
        term = 0;
        for (int k = j; k < arnoldi->kept; k++)
            term += y[k] * slots[k].column[j];
        square += term * term;
    }
    return ROUNDING[arnoldi->of_basis] * sqrt(square);
}

double arnoldi_cancellation(const Arnoldi *arnoldi)
{
    return arnoldi->cancellation;
}

void arnoldi_correction(const Arnoldi *arnoldi, Array correction)
{
    SCOPED double *y = best_weights(arnoldi);
    array_combine(correction, 0, correction, arnoldi->directions.items, arnoldi->size, y);
}
