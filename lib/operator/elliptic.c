#include "operator/elliptic.h"

#include "operator/elliptic_kernels.h"
#include "operator/stored.h"

#include <string.h>

// On smaller patches a stencil takes more memory than the coefficients it replaces.
enum { LEAST_STENCIL_LEVEL = 3 };
enum { GRADIENT_VECTORS = 9, STENCILS_COMPARED = 64 };

typedef struct {
    Operator op;
    EllipticBatch *batches;
    LIST(void *) tables;        // the batches' coefficients or stencils
    LIST(int) with_own_stencil; // batches
    void *scratch;
    StoredOperator *stored; // optional
    Field stored_residual;
} Elliptic;

static const EllipticKernels *kernels_of(const Operator *op, int batch)
{
    return layout_batch_is_curved(op->layout, batch)
               ? KERNELS(curved_elliptic_kernels, op->precision)
               : KERNELS(elliptic_kernels, op->precision);
}

static const Star *stars(void)
{
    static Star table[ENTITY_COUNT];
    if (table[ENTITY_INTERIOR].element_count > 0)
        return table;
    for (int entity = 1, blocks = 0; entity < ENTITY_COUNT; entity++) {
        Star *star = &table[entity];
        star->element_count = lattice_star(entity, star->elements);
        bool present[NEIGHBOURS] = {false};
        for (int e = 0; e < star->element_count; e++)
            for (int v = 0; v < 4; v++)
                if (v != star->elements[e].centre)
                    present[elliptic_neighbour(star->elements[e].element.node[v])] = true;
        for (int m = 0; m < NEIGHBOURS; m++)
            if (present[m])
                star->neighbours[star->neighbour_count++] = m;
        star->first_block = blocks;
        blocks += star->neighbour_count;
    }
    return table;
}

static bool takes_stencil(int patch_level, int components, bool uniform)
{
    return uniform && components == 3 && patch_level >= LEAST_STENCIL_LEVEL;
}

size_t elliptic_batch_bytes(int patch_level, int components, bool uniform, Precision precision)
{
    const int vectors = takes_stencil(patch_level, components, uniform)
                            ? 9 * (stars()[ENTITY_INTERIOR].first_block + NEIGHBOURS)
                            : elliptic_slot((1 << patch_level) + 1, -1, -1, 0) + PATHS;
    return (size_t)vectors * LANES * precision_size(precision);
}

static void set_geometry(const Operator *op, EllipticBatch *batch, int lane, int patch)
{
    const Layout *layout = op->layout;
    const Tetrahedron shape = domain_scaled_shape(layout->domain, patch);
    const double volume = layout_element_volume(layout, patch);
    Vec3 g[3];
    lattice_gradients(&shape, layout->patch_level, g);
    for (int e = 0; e < GRADIENT_VECTORS; e++)
        real_store(batch->gradients, op->precision, e * LANES + lane,
                   sqrt(volume) * g[e / 3].c[e % 3]);
    for (int entity = 0; entity < ENTITY_COUNT; entity++)
        real_store(batch->owned, op->precision, entity * LANES + lane,
                   layout->domain->patches[patch].owned >> entity & 1);
}

// `slots` gives each element's place among the coefficients. It is NULL for a stencil.
static void set_coefficient(const Operator *op, EllipticBatch *batch, int lane,
                            const Coefficients *coefficients, int patch, const int *slots)
{
    const ElementValues *values = coefficients->values;
    for (int64_t leaf = values->start[patch]; leaf < values->start[patch + 1]; leaf++) {
        const double value = coefficients->scale * values->value[leaf];
        if (!slots)
            real_store(batch->coefficient, op->precision, lane, value);
        else
            for (int64_t e = descendant_count(values->height[leaf]); e > 0; e--)
                real_store(batch->coefficient, op->precision, (size_t)*slots++ * LANES + lane,
                           value);
    }
}

static void *new_table(Elliptic *self, bool uniform)
{
    const Operator *op = &self->op;
    void *table = NEW(char, elliptic_batch_bytes(op->layout->patch_level, op->components, uniform,
                                                 op->precision));
    LIST_PUSH(self->tables, table);
    return table;
}

// In a regular mesh many batches are alike, and a stencil that they share stays in cache.
static void provide_stencil(Elliptic *self, int b)
{
    EllipticBatch *batch = &self->batches[b];
    const size_t vector = LANES * precision_size(self->op.precision),
                 count = self->with_own_stencil.count;
    for (size_t s = count - MIN(count, STENCILS_COMPARED); s < count; s++) {
        const EllipticBatch *other = &self->batches[self->with_own_stencil.items[s]];
        if (memcmp(batch->gradients, other->gradients, (GRADIENT_VECTORS + 1) * vector) == 0) {
            batch->stencil = other->stencil;
            return;
        }
    }
    batch->stencil = new_table(self, true);
    kernels_of(&self->op, b)->prepare(batch);
    LIST_PUSH(self->with_own_stencil, b);
}

static void provide_spin_shares(Elliptic *self, int b, const LatticeElement *elements,
                                const int *slots)
{
    const Layout *layout = self->op.layout;
    void *shares = self->batches[b].spin_shares = new_table(self, false);
    for (int lane = 0; lane < LANES; lane++) {
        const int patch = layout->domain->at_place[LANES * b + lane];
        for (int64_t e = 0; patch >= 0 && e < descendant_count(layout->patch_level); e++)
            real_store(shares, self->op.precision, (size_t)slots[e] * LANES + lane,
                       coefficients_spin_share(layout, patch, &elements[e]));
    }
}

static void create_batch(Elliptic *self, int b, const Coefficients *coefficients, const int *slots)
{
    const Operator *op = &self->op;
    const int *patches = op->layout->domain->at_place + (ptrdiff_t)LANES * b;
    bool uniform = !layout_batch_is_curved(op->layout, b);
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
        uniform = uniform && element_values_leaves(coefficients->values, patches[lane]) <= 1;
    const bool stencil = takes_stencil(op->layout->patch_level, op->components, uniform);

    // One block holds the gradients, a uniform coefficient and the owners.
    const size_t vector = LANES * precision_size(op->precision);
    char *block = memory_allocate(GRADIENT_VECTORS + 1 + ENTITY_COUNT, vector);
    EllipticBatch *batch = &self->batches[b];
    *batch = (EllipticBatch){.n = op->layout->n,
                             .components = op->components,
                             .stars = stars(),
                             .gradients = block,
                             .positions = layout_batch_positions(op->layout, b, op->precision),
                             .owned = block + (GRADIENT_VECTORS + 1) * vector,
                             .coefficient = stencil ? block + GRADIENT_VECTORS * vector
                                                    : new_table(self, false)};
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++) {
        set_geometry(op, batch, lane, patches[lane]);
        set_coefficient(op, batch, lane, coefficients, patches[lane], stencil ? NULL : slots);
    }
    if (stencil)
        provide_stencil(self, b);
    if (batch->positions)
        kernels_of(op, b)->prepare(batch);
}

void elliptic_apply_batch(const Operator *op, int batch, const void *x, void *y)
{
    const Elliptic *self = (const Elliptic *)op;
    kernels_of(op, batch)->apply(&self->batches[batch], x, y, &(BatchUpdate){0}, self->scratch);
}

static void apply(Operator *op, Field x, Field y, const Update *update)
{
    const Elliptic *self = (const Elliptic *)op;
    Update u = update ? *update : (Update){0};
    if (self->stored && update) {
        if (u.rhs.array.data)
            array_assign(self->stored_residual.array, 1, u.rhs.array);
        else
            array_zero(self->stored_residual.array);
        u.rhs = self->stored_residual;
        stored_add_product(self->stored, -1, x, u.rhs);
    }
    for (int b = 0; b < op->layout->domain->batch_count; b++) {
        const BatchUpdate part = {field_batch(u.rhs, b), field_batch(u.weight, b), u.keep_x,
                                  u.keep_y, u.step};
        kernels_of(op, b)->apply(&self->batches[b], field_batch(x, b), field_batch(y, b), &part,
                                 self->scratch);
        if (part.weight)
            field_batch_done(y, b);
    }
    if (u.weight.array.data)
        field_all_batches_done(y);
    if (self->stored && !update)
        stored_add_product(self->stored, 1, x, y);
}

static void diagonal(Operator *op, Field result)
{
    const Elliptic *self = (const Elliptic *)op;
    for (int b = 0; b < op->layout->domain->batch_count; b++)
        kernels_of(op, b)->diagonal(&self->batches[b], field_batch(result, b));
    if (self->stored)
        stored_add_diagonal(self->stored, result);
}

static void release(Operator *op)
{
    Elliptic *self = (Elliptic *)op;
    for (int b = 0; b < op->layout->domain->batch_count; b++)
        memory_free(self->batches[b].gradients);
    for (size_t t = 0; t < self->tables.count; t++)
        memory_free(self->tables.items[t]);
    memory_free((void *)self->tables.items);
    memory_free(self->with_own_stencil.items);
    memory_free(self->batches);
    memory_free(self->scratch);
    stored_destroy(self->stored);
    field_destroy(&self->stored_residual);
}

Operator *elliptic_create(const Layout *layout, int components, const Coefficients *coefficients,
                          Precision precision)
{
    const int64_t element_count = descendant_count(layout->patch_level);
    SCOPED LatticeElement *elements = lattice_elements(layout->patch_level);
    SCOPED int *slots = NEW(int, element_count);
    for (int64_t e = 0; e < element_count; e++) {
        const LatticePoint cube = elements[e].node[0];
        slots[e] = elliptic_slot(cube.i, cube.j, cube.k, lattice_element_path(&elements[e]));
    }

    const Domain *domain = layout->domain;
    Elliptic *self = NEW(Elliptic, 1);
    self->op = (Operator){layout, components, precision, apply, diagonal, release};
    self->scratch =
        NEW(double[3][LANES], MAX(domain->curved_batch_count > 0 ? layout->node_count : 0,
                                  (layout->n + 1) * (layout->n + 4) / 2));
    self->batches = NEW(EllipticBatch, domain->batch_count);
    for (int b = 0; b < domain->batch_count; b++) {
        create_batch(self, b, coefficients, slots);
        if (coefficients->resists_spin && components == 3 && layout_batch_is_curved(layout, b))
            provide_spin_shares(self, b, elements, slots);
    }
    if (coefficients->matrices) {
        self->stored = stored_create(layout, coefficients);
        self->stored_residual = operator_field(&self->op);
    }
    return &self->op;
}
