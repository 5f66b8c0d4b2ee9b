#include "operator/elliptic.h"

#include "operator/elliptic_kernels.h"
#include "operator/stored.h"

// On smaller patches a viscous stencil outweighs the fields, and pays only if batches share it.
enum { LEAST_STENCIL_LEVEL = 4, FEW_STENCILS = 24 };
enum { GRADIENT_VECTORS = 9, STENCILS_COMPARED = 64 };

typedef struct {
    Operator op;
    EllipticBatch *batches;
    LIST(void *) tables;        // the scratch, and the batches' coefficients or stencils
    LIST(int) with_own_stencil; // batches
    void *scratch[2];           // of the flat batches, and of the curved
    void *common; // coefficients: ones for the uniform batches, or the Laplacian's at hand
    StoredOperator *stored; // optional
    Field stored_residual;
} Elliptic;

static const EllipticKernels *kernels_of(const Operator *op, int batch)
{
    if (op->components == 1)
        return KERNELS(laplace_kernels, op->precision);
    return layout_batch_is_curved(op->layout, batch)
               ? KERNELS(curved_elliptic_kernels, op->precision)
               : KERNELS(elliptic_kernels, op->precision);
}

static void *scratch_of(const Elliptic *self, int batch)
{
    return self->scratch[layout_batch_is_curved(self->op.layout, batch)];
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

static size_t coefficient_count(int patch_level)
{
    return (size_t)elliptic_slot(1 << patch_level, 0, 0, 0);
}

static size_t stencil_length(int patch_level, int components)
{
    return components == 1 ? DIRECTIONS * (size_t)lattice_node_count(patch_level)
                           : 9 * (size_t)(stars()[ENTITY_INTERIOR].first_block + NEIGHBOURS);
}

size_t elliptic_batch_bytes(int patch_level, int components, bool uniform, Precision precision)
{
    size_t vectors = GRADIENT_VECTORS + ENTITY_COUNT;
    if (components == 1 || (uniform && patch_level >= LEAST_STENCIL_LEVEL))
        vectors += stencil_length(patch_level, components);
    else if (!uniform)
        vectors += coefficient_count(patch_level);
    return vectors * LANES * precision_size(precision);
}

size_t elliptic_shared_bytes(int patch_level, int components, double batches, Precision precision)
{
    if (components == 1 || patch_level >= LEAST_STENCIL_LEVEL)
        return 0;
    return (size_t)fmin(batches, FEW_STENCILS) * stencil_length(patch_level, components) * LANES *
           precision_size(precision);
}

// A uniform coefficient goes into the gradients.
static void set_geometry(const Operator *op, EllipticBatch *batch, int lane, int patch,
                         double coefficient)
{
    const Layout *layout = op->layout;
    const Tetrahedron shape = domain_scaled_shape(layout->domain, patch);
    const double volume = layout_element_volume(layout, patch);
    Vec3 g[3];
    lattice_gradients(&shape, layout->patch_level, g);
    for (int e = 0; e < GRADIENT_VECTORS; e++)
        real_store(batch->gradients, op->precision, e * LANES + lane,
                   sqrt(coefficient * volume) * g[e / 3].c[e % 3]);
    for (int entity = 0; entity < ENTITY_COUNT; entity++)
        real_store(batch->owned, op->precision, entity * LANES + lane,
                   layout->domain->patches[patch].owned >> entity & 1);
}

// `slots` gives each element's place among the coefficients. The lanes take turns, so that they
// find the cache lines that they share.
static void set_coefficients(const Operator *op, int b, const Coefficients *coefficients,
                             const int *slots, void *table)
{
    enum { TURN = 64 };
    const int64_t count = descendant_count(op->layout->patch_level);
    const int *patches = op->layout->domain->at_place + (ptrdiff_t)LANES * b;
    ElementReader readers[LANES];
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
        readers[lane] = element_values_reader(coefficients->values, patches[lane]);
    for (int64_t first = 0; first < count; first += TURN)
        for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
            for (int64_t e = first; e < MIN(first + TURN, count); e++)
                real_store(table, op->precision, (size_t)slots[e] * LANES + lane,
                           coefficients->scale * element_reader_next(&readers[lane]));
}

static void *new_table(Elliptic *self, size_t vectors)
{
    void *table = memory_allocate(vectors, LANES * precision_size(self->op.precision));
    LIST_PUSH(self->tables, table);
    return table;
}

static void form_stencil(Elliptic *self, int b)
{
    const Operator *op = &self->op;
    self->batches[b].stencil =
        new_table(self, stencil_length(op->layout->patch_level, op->components));
    kernels_of(op, b)->prepare(&self->batches[b]);
    self->batches[b].coefficient = NULL;
}

// Whether two batches' gradients differ only by the rounding of their vertices.
static bool are_alike(const void *a, const void *b, Precision precision)
{
    const double tolerance = precision == PRECISION_DOUBLE ? 1e-13 : 1e-7;
    for (size_t lane = 0; lane < LANES; lane++) {
        double size = 0, difference = 0;
        for (size_t i = lane; i < (size_t)GRADIENT_VECTORS * LANES; i += LANES) {
            size += fabs(real_load(a, precision, i));
            difference += fabs(real_load(a, precision, i) - real_load(b, precision, i));
        }
        if (difference > tolerance * size)
            return false;
    }
    return true;
}

// In a regular mesh many batches are alike, and a stencil that they share stays in cache.
static void offer_stencil(Elliptic *self, int b)
{
    EllipticBatch *batch = &self->batches[b];
    const size_t count = self->with_own_stencil.count;
    for (size_t s = count - MIN(count, STENCILS_COMPARED); s < count; s++) {
        const EllipticBatch *other = &self->batches[self->with_own_stencil.items[s]];
        if (are_alike(batch->gradients, other->gradients, self->op.precision)) {
            batch->stencil = other->stencil;
            batch->coefficient = NULL;
            return;
        }
    }
    if (self->op.layout->patch_level < LEAST_STENCIL_LEVEL && count >= FEW_STENCILS)
        return;
    form_stencil(self, b);
    LIST_PUSH(self->with_own_stencil, b);
}

static void provide_spin_shares(Elliptic *self, int b, const LatticeElement *elements,
                                const int *slots)
{
    const Layout *layout = self->op.layout;
    void *shares = self->batches[b].spin_shares =
        new_table(self, coefficient_count(layout->patch_level));
    for (int lane = 0; lane < LANES; lane++) {
        const int patch = layout->domain->at_place[LANES * b + lane];
        for (int64_t e = 0; patch >= 0 && e < descendant_count(layout->patch_level); e++)
            real_store(shares, self->op.precision, (size_t)slots[e] * LANES + lane,
                       coefficients_spin_share(layout, patch, &elements[e]));
    }
}

// The coefficient of a patch that has at most one. Stored matrices leave it none.
static double only_coefficient(const Coefficients *coefficients, int patch)
{
    const ElementValues *values = coefficients->values;
    return element_values_leaves(values, patch) == 0
               ? 0
               : coefficients->scale * values->value[values->start[patch]];
}

static void create_batch(Elliptic *self, int b, const Coefficients *coefficients, const int *slots)
{
    const Operator *op = &self->op;
    const int *patches = op->layout->domain->at_place + (ptrdiff_t)LANES * b;
    bool uniform = op->components == 3 && !layout_batch_is_curved(op->layout, b);
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
        uniform = uniform && element_values_leaves(coefficients->values, patches[lane]) <= 1;

    // One block holds the gradients and the owners.
    const size_t vector = LANES * precision_size(op->precision);
    char *block = memory_allocate(GRADIENT_VECTORS + ENTITY_COUNT, vector);
    EllipticBatch *batch = &self->batches[b];
    *batch = (EllipticBatch){.n = op->layout->n,
                             .stars = stars(),
                             .gradients = block,
                             .positions = layout_batch_positions(op->layout, b, op->precision),
                             .owned = block + GRADIENT_VECTORS * vector,
                             .coefficient = self->common};
    for (int lane = 0; lane < LANES && patches[lane] >= 0; lane++)
        set_geometry(op, batch, lane, patches[lane],
                     uniform ? only_coefficient(coefficients, patches[lane]) : 1);
    if (uniform) {
        offer_stencil(self, b);
        return;
    }
    if (op->components == 3)
        batch->coefficient = new_table(self, coefficient_count(op->layout->patch_level));
    set_coefficients(op, b, coefficients, slots, batch->coefficient);
    if (op->components == 1)
        form_stencil(self, b);
    else if (batch->positions)
        kernels_of(op, b)->prepare(batch);
}

void elliptic_apply_batch(const Operator *op, int batch, const void *x, void *y)
{
    const Elliptic *self = (const Elliptic *)op;
    kernels_of(op, batch)->apply(&self->batches[batch], x, y, &(BatchUpdate){0},
                                 scratch_of(self, batch));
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
        // The rigid motions that start a cycle leave most batches at rest.
        if (u.rhs.array.data && !u.weight.array.data && array_is_zero(field_batch_array(x, b))) {
            array_assign(field_batch_array(y, b), 1, field_batch_array(u.rhs, b));
            continue;
        }
        const BatchUpdate part = {field_batch(u.rhs, b),
                                  field_batch(u.weight, b),
                                  u.weight.components,
                                  u.keep_x,
                                  u.keep_y,
                                  u.step};
        kernels_of(op, b)->apply(&self->batches[b], field_batch(x, b), field_batch(y, b), &part,
                                 scratch_of(self, b));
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
    self->scratch[0] = new_table(self, 3 * (size_t)((layout->n + 1) * (layout->n + 4) / 2 + 1));
    if (components == 3 && domain->curved_batch_count > 0)
        self->scratch[1] = new_table(self, 3 * (size_t)layout->node_count);
    if (components == 1 || layout->patch_level < LEAST_STENCIL_LEVEL) {
        self->common = new_table(self, coefficient_count(layout->patch_level));
        for (size_t i = 0; i < LANES * coefficient_count(layout->patch_level); i++)
            real_store(self->common, precision, i, 1);
    }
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
