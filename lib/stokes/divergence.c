#include "stokes/divergence.h"

#include "field/field_kernels.h"
#include "operator/mass.h"
#include "stokes/curved_divergence_kernels.h"
#include "stokes/divergence_kernels.h"

#include <assert.h>

struct Divergence {
    const Layout *velocity, *pressure;
    Columns columns;
    // For the diagonal: the same integrals with the derivative on the pressure. The two differ by
    // terms on the patch's faces, which cancel between patches but would not once squared.
    Columns smooth_columns;
    Columns continued_columns;        // those entries if the lattice went on beyond the patch
    Array gradients[PRECISION_COUNT]; // [batch][3][3]
    StarElement stars[ENTITY_COUNT][STAR_SIZE];
    int star_sizes[ENTITY_COUNT];
    Array fine_pressure; // room for one curved batch on the velocity's nodes
};

static void add_weight(Column *column, const int step[3], int axis, double weight)
{
    const int row = 3 * (1 + step[0]) + 1 + step[1];
    Coupling *c = column->entries;
    while (c < column->entries + column->count && (c->row != row || c->k != step[2]))
        c++;
    if (c == column->entries + column->count) {
        assert(column->count < DIVERGENCE_COLUMN);
        column->entries[column->count++] = (Coupling){.row = row, .k = step[2]};
    }
    c->wide_weight[axis] += weight;
    c->weight[axis] = (float)c->wide_weight[axis];
}

// Adds a multiple of the pressure at a node of the velocity lattice, given from an even node.
static void add_pressure(Column *column, LatticePoint p, int axis, double weight)
{
    for (int up = 0; up < 2; up++)
        add_weight(column, (int[]){(p.i + up) >> 1, (p.j + up) >> 1, (p.k + up) >> 1}, axis,
                   weight / 2);
}

static void tabulate(int entity, int parity, Column *column, Column *smooth)
{
    StarElement star[STAR_SIZE];
    const int count = lattice_star(entity, star);
    const double quarter = WEIGHT_UNITS / 4.0;
    for (const StarElement *e = star; e < star + count; e++) {
        LatticePoint node[4];
        for (int v = 0; v < 4; v++) {
            const LatticePoint p = e->element.node[v];
            node[v] =
                lattice_point(p.i + (parity >> 2), p.j + (parity >> 1 & 1), p.k + (parity & 1));
        }
        for (int s = 0; s < 3; s++) {
            const int axis = PATH_AXES[e->path][s];
            const int slope = (e->centre == s + 1) - (e->centre == s);
            for (int v = 0; v < 4; v++)
                add_pressure(column, node[v], axis, -slope * quarter);
            add_pressure(smooth, node[s + 1], axis, quarter);
            add_pressure(smooth, node[s], axis, -quarter);
        }
    }
}

static void continue_column(const Column *part, const Column *interior, Column *continued)
{
    *continued = *part;
    for (Coupling *c = continued->entries; c < continued->entries + continued->count; c++)
        for (const Coupling *whole = interior->entries; whole < interior->entries + interior->count;
             whole++)
            if (whole->row == c->row && whole->k == c->k)
                *c = *whole;
}

static void patch_gradients(const Layout *layout, int patch, Vec3 g[3])
{
    const Tetrahedron shape = domain_scaled_shape(layout->domain, patch);
    const double volume = layout_element_volume(layout, patch);
    lattice_gradients(&shape, layout->patch_level, g);
    for (int a = 0; a < 3; a++)
        g[a] = vec3_scale(volume / WEIGHT_UNITS, g[a]);
}

static size_t gradient_index(int place, int entry)
{
    return ((size_t)(place / LANES) * 9 + entry) * LANES + place % LANES;
}

Divergence *divergence_create(const Layout *velocity, const Layout *pressure)
{
    Divergence *self = NEW(Divergence, 1);
    self->velocity = velocity;
    self->pressure = pressure;
    for (int entity = ENTITY_INTERIOR; entity > 0; entity--)
        for (int parity = 0; parity < 8; parity++) {
            tabulate(entity, parity, &self->columns.at[entity][parity],
                     &self->smooth_columns.at[entity][parity]);
            continue_column(&self->smooth_columns.at[entity][parity],
                            &self->smooth_columns.at[ENTITY_INTERIOR][parity],
                            &self->continued_columns.at[entity][parity]);
        }

    for (int entity = 1; entity < ENTITY_COUNT; entity++)
        self->star_sizes[entity] = lattice_star(entity, self->stars[entity]);
    if (velocity->domain->curved_batch_count > 0)
        self->fine_pressure = array_create((size_t)velocity->node_count, PRECISION_DOUBLE);

    const Domain *domain = velocity->domain;
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++)
        self->gradients[precision] = array_create(9 * (size_t)domain->batch_count, precision);
    double *gradients = self->gradients[PRECISION_DOUBLE].data;
    for (int patch = 0; patch < domain->patch_count; patch++) {
        Vec3 g[3];
        patch_gradients(velocity, patch, g);
        for (int e = 0; e < 9; e++)
            gradients[gradient_index(domain->patches[patch].place, e)] = g[e / 3].c[e % 3];
    }
    array_assign(self->gradients[PRECISION_SINGLE], 1, self->gradients[PRECISION_DOUBLE]);
    return self;
}

void divergence_destroy(Divergence *divergence)
{
    if (!divergence)
        return;
    for (Precision precision = 0; precision < PRECISION_COUNT; precision++)
        array_destroy(&divergence->gradients[precision]);
    array_destroy(&divergence->fine_pressure);
    memory_free(divergence);
}

static DivergenceBatch batch_of(const Divergence *self, int batch, Precision precision)
{
    return (DivergenceBatch){self->velocity->n, &self->columns,
                             array_slice(self->gradients[precision], 9 * (size_t)batch, 9).data,
                             layout_batch_positions(self->velocity, batch, precision), 0};
}

// A curved patch has no table of entries. There B is P^T times the divergence on the velocity's own
// grid, for the interpolation P of the pressure.
static void batch_divergence(const Divergence *self, int b, Array u, Array q)
{
    const DivergenceBatch batch = batch_of(self, b, u.precision);
    if (!batch.positions) {
        KERNELS(divergence_kernels, u.precision)->apply(batch, u.data, q.data);
        return;
    }
    const Array fine = {self->fine_pressure.data, self->fine_pressure.length, u.precision};
    array_zero(fine);
    array_zero(q);
    KERNELS(curved_divergence_kernels, u.precision)
        ->add_divergence(batch.n, batch.positions, u.data, fine.data);
    KERNELS(field_kernels, u.precision)->add_restricted(q.data, fine.data, batch.n, 1);
}

static void batch_gradient(const Divergence *self, int b, double factor, Array p, Array base,
                           Field weights, Array y)
{
    const void *weight = field_batch(weights, b);
    DivergenceBatch batch = batch_of(self, b, p.precision);
    batch.weight_components = weights.components;
    if (!batch.positions) {
        KERNELS(divergence_kernels, p.precision)
            ->apply_transpose(batch, factor, p.data, base.data, weight, y.data);
        return;
    }
    if (!base.data)
        array_zero(y);
    else if (base.data != y.data)
        array_assign(y, 1, base);
    void *fine = self->fine_pressure.data;
    KERNELS(field_kernels, p.precision)->interpolate(fine, false, p.data, batch.n, 1);
    KERNELS(curved_divergence_kernels, p.precision)
        ->add_gradient(batch.n, batch.positions, factor, fine, y.data);
    if (weight)
        KERNELS(field_kernels, p.precision)
            ->weigh(y.data, 1, weight, weights.components, y.data, 3, self->velocity->node_count);
}

void divergence_apply(const Divergence *divergence, Field u, Field q)
{
    for (int b = 0; b < u.layout->domain->batch_count; b++)
        batch_divergence(divergence, b, field_batch_array(u, b), field_batch_array(q, b));
}

void divergence_apply_transpose(const Divergence *divergence, double factor, Field p, Field base,
                                Field weight, Field y)
{
    for (int b = 0; b < p.layout->domain->batch_count; b++) {
        batch_gradient(divergence, b, factor, field_batch_array(p, b), field_batch_array(base, b),
                       weight, field_batch_array(y, b));
        if (weight.array.data)
            field_batch_done(y, b);
    }
    if (weight.array.data)
        field_all_batches_done(y);
}

void divergence_apply_batch(const Divergence *divergence, int batch, Array u, Array p, Array y,
                            Array q)
{
    batch_gradient(divergence, batch, 1, p, y, (Field){0}, y);
    batch_divergence(divergence, batch, u, q);
}

// Scales up the weight of each node whose mass exceeds what it would be inside the patch.
static void scale_by_mass(const Divergence *self, Field weight)
{
    const Layout *layout = weight.layout;
    SCOPED_FIELD Field own = mass_lumped(layout), mass = field_like(own);
    array_assign(mass.array, 1, own.array);
    field_make_consistent(mass);
    FOR_EACH_NODE (layout, patch, p) {
        const int entity = lattice_entity(layout->n, p.i, p.j, p.k);
        if (entity == ENTITY_INTERIOR)
            continue;
        const int copy = layout_copy(layout, patch, p);
        const double inside = field_get(own, copy, 0) * STAR_SIZE / self->star_sizes[entity];
        field_scale_node(weight, copy, fmax(1, field_get(mass, copy, 0) / inside));
    }
}

// An entry of B is a sum of parts from m patches, and each patch needs its part times that sum. It
// takes the sum to be what its own lattice would give, which is exact where the patches are alike.
// With faces there is no such guess, and it takes m times its part, which errs on the safe side.
void divergence_diagonal(const Divergence *divergence, Field weight, bool with_faces,
                         Field diagonal)
{
    SCOPED_FIELD Field scaled = field_like(weight);
    array_assign(scaled.array, 1, weight.array);
    if (with_faces)
        field_make_consistent(scaled);
    else
        scale_by_mass(divergence, scaled);
    const Precision precision = weight.array.precision;
    for (int b = 0; b < weight.layout->domain->batch_count; b++) {
        DivergenceBatch batch = batch_of(divergence, b, precision);
        batch.weight_components = weight.components;
        batch.columns = with_faces ? &divergence->columns : &divergence->smooth_columns;
        KERNELS(divergence_kernels, precision)
            ->diagonal(batch, with_faces ? batch.columns : &divergence->continued_columns,
                       field_batch(scaled, b), field_batch(diagonal, b));
    }
}

static void flat_entries(const Divergence *self, int patch, const Column *column, Vec3 *entries)
{
    const double *gradients = self->gradients[PRECISION_DOUBLE].data;
    const int place = self->velocity->domain->patches[patch].place;
    for (int m = 0; m < column->count; m++)
        for (int e = 0; e < 9; e++)
            entries[m].c[e % 3] +=
                column->entries[m].wide_weight[e / 3] * gradients[gradient_index(place, e)];
}

// Each corner of an element gives a quarter of -volume grad v to the two pressures that it lies
// between, half each. That volume times that gradient is minus a third of the opposite face's area.
static void curved_entries(const Divergence *self, int patch, LatticePoint p, const int *copies,
                           Vec3 *entries)
{
    const int entity = lattice_entity(self->velocity->n, p.i, p.j, p.k);
    const StarElement *star = self->stars[entity];
    for (const StarElement *e = star; e < star + self->star_sizes[entity]; e++) {
        LatticePoint nodes[4];
        for (int v = 0; v < 4; v++) {
            const LatticePoint step = e->element.node[v];
            nodes[v] = lattice_point(p.i + step.i, p.j + step.j, p.k + step.k);
        }
        const Tetrahedron element = layout_element(self->velocity, patch, nodes);
        const Vec3 area = tetrahedron_face_area(&element, e->centre);
        for (int end = 0; end < 8; end++) {
            const LatticePoint q = nodes[end / 2];
            const int up = end % 2, copy = layout_copy(self->pressure, patch,
                                                       lattice_point((q.i + up) / 2, (q.j + up) / 2,
                                                                     (q.k + up) / 2));
            int m = 0;
            while (copies[m] != copy)
                m++;
            entries[m] = vec3_step(entries[m], 1.0 / 24, area);
        }
    }
}

int divergence_column(const Divergence *divergence, int patch, LatticePoint p,
                      int copies[DIVERGENCE_COLUMN], Vec3 entries[DIVERGENCE_COLUMN])
{
    const Column *column = column_of(&divergence->columns, divergence->velocity->n, p.i, p.j, p.k);
    for (int m = 0; m < column->count; m++) {
        const Coupling *c = &column->entries[m];
        copies[m] = layout_copy(
            divergence->pressure, patch,
            lattice_point(p.i / 2 + c->row / 3 - 1, p.j / 2 + c->row % 3 - 1, p.k / 2 + c->k));
        if (entries)
            entries[m] = (Vec3){{0}};
    }
    if (entries && layout_patch_is_curved(divergence->velocity, patch))
        curved_entries(divergence, patch, p, copies, entries);
    else if (entries)
        flat_entries(divergence, patch, column, entries);
    return column->count;
}
