#include "tests/bench/kernels/models.h"

static void run_viscous(void *workload)
{
    const Workload *w = workload;
    w->viscous->apply(w->viscous, w->x, w->y, NULL);
}

void run_whole_operator(void *workload)
{
    run_viscous(workload);
    field_make_consistent(((const Workload *)workload)->y);
}

static void run_smoothing(void *workload)
{
    const Workload *w = workload;
    const Update step = {w->rhs, w->weight, .keep_x = 1.25, .keep_y = -0.25, .step = 0.5};
    w->smoothed->apply(w->smoothed, w->u, w->v, &step);
}

static void run_divergence(void *workload)
{
    const Workload *w = workload;
    divergence_apply(w->divergence, w->u, w->q);
}

static void run_gradient(void *workload)
{
    const Workload *w = workload;
    divergence_apply_transpose(w->divergence, 1, w->p, (Field){0}, w->weight, w->v);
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
    array_dots(w->basis, BASIS_SIZE, w->x.array, with_w, with_last);
}

static void run_combination(void *workload)
{
    const Workload *w = workload;
    double weights[BASIS_SIZE];
    for (int b = 0; b < BASIS_SIZE; b++)
        weights[b] = 1.0 / BASIS_SIZE;
    array_combine(w->v.array, 0.5, w->x.array, w->basis, BASIS_SIZE, weights);
}

// The counts. They follow the `*_kernels.c` files of lib/, and must change with them. -------------

#define STENCIL_FLOPS (7 * 27 + 3)    // finish_interior()
#define VARYING_FLOPS (3 * 127 + 15)  // three edge_force(), and their sum
#define VARYING_NUMBERS 6             // the elements of a cube
#define COUPLING_FLOPS (6 * 65 / 8.0) // a velocity node couples to 65/8 pressure nodes on average

const KernelModel KERNEL_MODELS[] = {
    // name, function, numbers, flops. The vector that Gram-Schmidt works on counts as two singles.
    {"viscous operator", run_viscous, 3 + 6, 0, .viscous = true, .in_double = true},
    {"smoothing step with exchange", run_smoothing, 2 * 3 + 1 + 6, 21, .viscous = true},
    {"divergence", run_divergence, 3 + 2 / 8.0, .flops = 15 + COUPLING_FLOPS},
    {"weighted gradient with exchange", run_gradient, 1 / 8.0 + 1 + 6,
     .flops = 18 + COUPLING_FLOPS},
    {"exchange", run_exchange, 6, 1.5, .only_on_faces = true},
    {"Gram-Schmidt products", run_dots, 3 * BASIS_SIZE + 6, .flops = 3 * 4 * BASIS_SIZE},
    {"Gram-Schmidt update", run_combination, 3 * BASIS_SIZE + 12,
     .flops = 3 * (2 * BASIS_SIZE + 3)},
    {0},
};

KernelCost model_cost(const KernelModel *model, const Workload *w)
{
    const Precision precision = model->in_double ? PRECISION_DOUBLE : w->p.array.precision;
    double numbers = model->numbers, flops = model->flops;
    if (model->viscous) {
        numbers += w->varying * VARYING_NUMBERS;
        flops += w->varying * VARYING_FLOPS + (1 - w->varying) * STENCIL_FLOPS;
    }
    const double copies = w->copies * (model->only_on_faces ? w->on_faces : 1);
    return (KernelCost){copies * numbers * (double)precision_size(precision), copies * flops,
                        precision};
}
