#include "analysis/harmonics.h"

#include "base/parallel.h"

// With Y_lm = P_lm(z) exp(i m lon) at the unit vector (x, y, z), and the factors a and b:
//
//     Y_ll = a (x + i y) Y_(l-1)(l-1),    Y_lm = a z Y_(l-1)m - b Y_(l-2)m
Harmonics *harmonics_create(int degree)
{
    Harmonics *harmonics = NEW(Harmonics, 1);
    *harmonics = (Harmonics){degree, NEW(double[2], harmonic_count(degree)),
                             NEW(Harmonic, harmonic_count(degree))};
    for (int l = 1; l <= degree; l++) {
        double(*factors)[2] = harmonics->factors + harmonic_index(l, 0);
        for (int m = 0; m < l; m++) {
            const double shared = (2.0 * l + 1) / (l * l - m * m);
            factors[m][0] = sqrt(shared * (2 * l - 1));
            factors[m][1] = sqrt(shared * ((l - 1) * (l - 1) - m * m) / (2 * l - 3));
        }
        factors[l][0] = sqrt(l == 1 ? 3 : (2.0 * l + 1) / (2 * l));
    }
    return harmonics;
}

void harmonics_destroy(Harmonics *harmonics)
{
    if (!harmonics)
        return;
    memory_free(harmonics->factors);
    memory_free(harmonics->values);
    memory_free(harmonics);
}

void harmonics_evaluate(Harmonics *harmonics, Vec3 point)
{
    const Vec3 unit = vec3_unit(point);
    const double x = unit.c[0], y = unit.c[1], z = unit.c[2];
    harmonics->values[0] = (Harmonic){1, 0};
    for (int l = 1; l <= harmonics->degree; l++) {
        double(*factors)[2] = harmonics->factors + harmonic_index(l, 0);
        Harmonic *row = harmonics->values + harmonic_index(l, 0);
        const Harmonic *last = row - l, *before = last - (l - 1);
        // For m = l - 1 there is nothing before, and b is zero.
        for (int m = 0; m < l; m++) {
            const double a = factors[m][0] * z, b = factors[m][1];
            row[m] = (Harmonic){a * last[m].cos - b * before[m].cos,
                                a * last[m].sin - b * before[m].sin};
        }
        const Harmonic corner = last[l - 1];
        row[l] = (Harmonic){factors[l][0] * (x * corner.cos - y * corner.sin),
                            factors[l][0] * (x * corner.sin + y * corner.cos)};
    }
}

double harmonics_combine(const Harmonics *harmonics, const Harmonic *coefficients)
{
    double sum = 0;
    for (int h = 0; h < harmonic_count(harmonics->degree); h++)
        sum += coefficients[h].cos * harmonics->values[h].cos +
               coefficients[h].sin * harmonics->values[h].sin;
    return sum;
}

// The squares of the harmonics of degree l add up to 2 l + 1, which bounds each.
HarmonicSum harmonic_sum_start(const Harmonics *harmonics, double terms, double largest)
{
    const double bound = terms * parallel_max(largest) * sqrt(2 * harmonics->degree + 1);
    return (HarmonicSum){NEW(int64_t[2], harmonic_count(harmonics->degree)),
                         bound > 0 ? ldexp(bound, -62) : 1};
}

void harmonic_sum_add(HarmonicSum *sum, const Harmonics *harmonics, const double *weights)
{
    for (int l = 0; l <= harmonics->degree; l++) {
        const double weight = weights[l] / sum->unit;
        for (int h = harmonic_index(l, 0); h <= harmonic_index(l, l); h++) {
            sum->sums[h][0] += (int64_t)(weight * harmonics->values[h].cos);
            sum->sums[h][1] += (int64_t)(weight * harmonics->values[h].sin);
        }
    }
}

Harmonic *harmonic_sum_finish(HarmonicSum *sum, const Harmonics *harmonics, double factor)
{
    const int count = harmonic_count(harmonics->degree);
    parallel_reduce(sum->sums, 2 * count, MPI_INT64_T, MPI_SUM);
    Harmonic *result = NEW(Harmonic, count);
    for (int h = 0; h < count; h++)
        result[h] = (Harmonic){factor * sum->unit * (double)sum->sums[h][0],
                               factor * sum->unit * (double)sum->sums[h][1]};
    return result;
}
