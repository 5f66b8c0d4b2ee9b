#include "multigrid/smoother.h"

enum { LANCZOS_STEPS = 10 };
static const double SAFETY = 1.1; // Lanczos approaches the largest eigenvalue from below

static void swap(Field *a, Field *b)
{
    const Field first = *a;
    *a = *b;
    *b = first;
}

// Bisection on whether `shift` minus the tridiagonal matrix is definite.
static double largest_eigenvalue(const double *diagonal, const double *beside, int size)
{
    double low = 0, high = 0;
    for (int i = 0; i < size; i++)
        high = fmax(high, diagonal[i] + beside[i] + beside[i + 1]);
    while (high - low > 1e-4 * high) {
        const double shift = (low + high) / 2;
        double pivot = 1;
        for (int i = 0; i < size && pivot > 0; i++)
            pivot = shift - diagonal[i] - beside[i] * beside[i] / pivot;
        *(pivot > 0 ? &high : &low) = shift;
    }
    return high;
}

static void scale_residual(const Smoother *smoother, double factor, Field residual, Field x)
{
    field_weigh(x, factor, smoother->scaling, residual);
    constraints_apply_slip(smoother->constraints, x);
}

// Lanczos, on residuals r and their scaled forms q. Neither is normalised, which saves two passes.
static double estimate_top(const Smoother *smoother, Field r)
{
    Operator *op = smoother->op;
    SCOPED_FIELD Field other = operator_field(op);
    Field previous = other;
    SCOPED_FIELD Field q = operator_field(op), product = operator_field(op);
    scale_residual(smoother, 1, r, q);

    double alpha[LANCZOS_STEPS], beta[LANCZOS_STEPS + 1] = {0}, square = field_dot(r, q);
    int steps = 0;
    while (steps < LANCZOS_STEPS && square > 0 && (steps == 0 || beta[steps] > 1e-2)) {
        op->apply(op, q, product, NULL);
        alpha[steps] = field_dot(product, q) / square;
        array_update(product.array, 1, -alpha[steps], r.array);
        array_update(previous.array, -beta[steps] * beta[steps], 1, product.array);
        swap(&r, &previous);
        scale_residual(smoother, 1, r, q);
        const double next = fmax(0, field_dot(r, q));
        beta[++steps] = sqrt(next / square);
        square = next;
    }
    return steps > 0 ? SAFETY * largest_eigenvalue(alpha, beta, steps) : 1;
}

Smoother smoother_create(Operator *op, const Constraints *constraints, bool scalar)
{
    Smoother smoother = {op, constraints, operator_field(op), 0};
    op->diagonal(op, smoother.scaling);
    field_make_consistent(smoother.scaling);
    array_invert(smoother.scaling.array);
    if (constraints)
        constraints_adapt_scaling(constraints, smoother.scaling);
    // The start has equal energy everywhere, so that it misses no mode in a stiff region.
    SCOPED_FIELD Field start = operator_field(op);
    array_randomise(start.array, smoother.scaling.array);
    if (scalar && op->components > 1) {
        SCOPED_FIELD Field each = smoother.scaling;
        smoother.scaling = field_least_component(each);
    }
    smoother.top = estimate_top(&smoother, start);
    return smoother;
}

void smoother_destroy(Smoother *smoother)
{
    field_destroy(&smoother->scaling);
}

// The three-term form, x' = x + momentum (x - previous x) + step scaling (rhs - A x), needs no
// vector of its own: x' overwrites the previous x.
void smoother_run(const Smoother *smoother, Polynomial polynomial, bool from_zero, Field rhs,
                  Field *x, Field *spare)
{
    const double bottom = smoother->top / polynomial.range;
    const double centre = (smoother->top + bottom) / 2, radius = (smoother->top - bottom) / 2;
    double rho = radius / centre;
    if (from_zero)
        scale_residual(smoother, 1 / centre, rhs, *x);
    for (int s = from_zero; s < polynomial.degree; s++) {
        Update update = {rhs, smoother->scaling, 1, 0, 1 / centre};
        if (s > 0) {
            const double next = 1 / (2 * centre / radius - rho), momentum = next * rho;
            update.keep_x = 1 + momentum;
            update.keep_y = from_zero && s == 1 ? 0 : -momentum;
            update.step = 2 * next / radius;
            rho = next;
        }
        smoother->op->apply(smoother->op, *x, *spare, &update);
        constraints_apply_slip(smoother->constraints, *spare);
        swap(x, spare);
    }
}
