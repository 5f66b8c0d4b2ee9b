#include "tests/bench/kernels/models.h"

static void run_viscous(void *workload)
{
    const Workload *w = workload;
    w->wide_viscous->apply(w->wide_viscous, w->wide_x, w->wide_y, NULL);
}

void run_whole_operator(void *workload)
{
    run_viscous(workload);
    field_make_consistent(((const Workload *)workload)->wide_y);
}

static void run_smoothing(void *workload)
{
    const Workload *w = workload;
    const Update step = {w->rhs, w->weight, .keep_x = 1.25, .keep_y = -0.25, .step = 0.5};
    w->viscous->apply(w->viscous, w->x, w->y, &step);
}

static void run_divergence(void *workload)
{
    const Workload *w = workload;
    divergence_apply(w->divergence, w->x, w->p);
}

static void run_gradient(void *workload)
{
    const Workload *w = workload;
    divergence_apply_transpose(w->divergence, 1, w->p, (Field){0}, w->weight, w->y);
}

// Any other field would overflow, being summed again and again.
static void run_exchange(void *workload)
{
    field_make_consistent(((const Workload *)workload)->zero);
}

static void run_dots(void *workload)
{
    const Workload *w = workload;
    double with_w[BASIS_SIZE], with_last[BASIS_SIZE];
    array_dots(w->basis, BASIS_SIZE, w->wide_x.array, with_w, with_last);
}

static void run_combination(void *workload)
{
    const Workload *w = workload;
    double weights[BASIS_SIZE];
    for (int b = 0; b < BASIS_SIZE; b++)
        weights[b] = 1.0 / BASIS_SIZE;
    array_combine(w->y.array, 1, w->wide_x.array, w->basis, BASIS_SIZE, weights);
}

// The counts. They follow the `*_kernels.c` files of lib/, and must change with them. -------------

#define STENCIL_FLOPS (7 * 27 + 3)    // interior_product()
#define VARYING_FLOPS (3 * 127 + 15)  // three edge_force(), and their sum
#define VARYING_NUMBERS 6             // the elements of a cube
#define COUPLING_FLOPS (6 * 65 / 8.0) // a velocity node couples to 65/8 pressure nodes on average

const KernelModel KERNEL_MODELS[] = {
    {"viscous operator", run_viscous, .doubles = 3 + 6, .wide = true, .viscous = true},
    {"smoothing step", run_smoothing, .numbers = 3 * 3 + 6, .flops = 21, .viscous = true},
    {"divergence", run_divergence, .numbers = 3 + 2 / 8.0, .flops = 15 + COUPLING_FLOPS},
    {"weighted gradient", run_gradient, .numbers = 1 / 8.0 + 3 + 6, .flops = 18 + COUPLING_FLOPS},
    {"exchange", run_exchange, .numbers = 6, .flops = 1.5, .only_on_faces = true},
    {"Gram-Schmidt products", run_dots, .numbers = 3 * BASIS_SIZE, .doubles = 3,
     .flops = 3 * 4 * BASIS_SIZE, .wide = true},
    {"Gram-Schmidt update", run_combination, .numbers = 3 * BASIS_SIZE + 6, .doubles = 3,
     .flops = 3 * (2 * BASIS_SIZE + 3), .wide = true},
    {0},
};

Cost model_cost(const KernelModel *model, const Workload *w)
{
    const Precision precision = model->wide ? PRECISION_DOUBLE : w->precision;
    double bytes = model->numbers * (double)precision_size(w->precision) +
                   model->doubles * (double)sizeof(double);
    double flops = model->flops;
    if (model->viscous) {
        bytes += w->varying * VARYING_NUMBERS * (double)precision_size(precision);
        flops += w->varying * VARYING_FLOPS + (1 - w->varying) * STENCIL_FLOPS;
    }
    const double copies = w->copies * (model->only_on_faces ? w->on_faces : 1);
    return (Cost){copies * bytes, copies * flops, precision};
}
