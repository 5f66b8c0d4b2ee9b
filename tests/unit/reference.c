#include "reference.h"

#include "unit.h"

#include <stdlib.h>

static void key_of(Vec3 position, int key[3])
{
    for (int a = 0; a < 3; a++)
        key[a] = (int)floor(position.c[a] * 1e6 + 0.37);
}

static int compare_keys(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(int[3]));
}

static size_t node_at(const Reference *reference, Vec3 position)
{
    int key[3];
    key_of(position, key);
    int(*found)[3] =
        bsearch(key, reference->keys, (size_t)reference->node_count, sizeof key, compare_keys);
    assert_non_null(found);
    return (size_t)(found - reference->keys);
}

Reference *reference_create(const Mesh *mesh, int level)
{
    const int per_macro = (int)descendant_count(level), count = mesh->macro_count * per_macro;
    Reference *r = NEW(Reference, 1);
    *r = (Reference){0,
                     count,
                     NEW(int[3], 4 * count),
                     NEW(Tetrahedron, count),
                     NEW(Tetrahedron, count),
                     NEW(int[4], count)};
    for (int e = 0; e < count; e++) {
        const Tetrahedron macro = mesh_macro(mesh, e / per_macro);
        const Map map = map_of(mesh, e / per_macro);
        r->straight[e] = tetrahedron_descendant(&macro, level, e % per_macro);
        r->shapes[e] = map_element(&map, &r->straight[e]);
        for (int v = 0; v < 4; v++)
            key_of(r->shapes[e].vertex[v], r->keys[4 * e + v]);
    }
    qsort(r->keys, 4 * (size_t)count, sizeof *r->keys, compare_keys);
    for (int k = 0; k < 4 * count; k++)
        if (k == 0 || compare_keys(r->keys[k], r->keys[r->node_count - 1]) != 0)
            memmove(r->keys[r->node_count++], r->keys[k], sizeof *r->keys);
    for (int k = 0; k < 4 * count; k++)
        r->nodes[k / 4][k % 4] = (int)node_at(r, r->shapes[k / 4].vertex[k % 4]);
    return r;
}

void reference_destroy(Reference *reference)
{
    memory_free(reference->keys);
    memory_free(reference->straight);
    memory_free(reference->shapes);
    memory_free(reference->nodes);
    memory_free(reference);
}

double *reference_random(const Reference *reference, int components, uint64_t seed)
{
    double *x = NEW(double, components * reference->node_count);
    for (int i = 0; i < components * reference->node_count; i++)
        x[i] = random_uniform(&seed) - 0.5;
    return x;
}

// The integrand for basis functions with gradients g and h, in components a and b.
static double integrand(int components, Vec3 g, int a, Vec3 h, int b)
{
    if (components == 1)
        return vec3_dot(g, h);
    double sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            sum += 2 * ((i == a) * g.c[j] + (j == a) * g.c[i]) / 2 *
                   ((i == b) * h.c[j] + (j == b) * h.c[i]) / 2;
    return sum;
}

// With x NULL, it gives the diagonal.
double *reference_elliptic(const Reference *reference, int components, const ElementValues *values,
                           const double *x)
{
    SCOPED double *coefficient = NEW(double, reference->element_count);
    for (int m = 0; m < values->slot_count; m++)
        element_values_expand(values, m, coefficient + m * descendant_count(values->level));
    double *y = NEW(double, components * reference->node_count);
    for (int e = 0; e < reference->element_count; e++) {
        Vec3 g[4];
        tetrahedron_gradients(&reference->shapes[e], g);
        const double weight = coefficient[e] * tetrahedron_volume(&reference->shapes[e]);
        for (int row = 0; row < 4 * components; row++)
            for (int column = 0; column < 4 * components; column++)
                y[components * reference->nodes[e][row % 4] + row / 4] +=
                    weight * integrand(components, g[row % 4], row / 4, g[column % 4], column / 4) *
                    (x ? x[components * reference->nodes[e][column % 4] + column / 4]
                       : row == column);
    }
    return y;
}

double *reference_diagonal(const Reference *reference, int components, const ElementValues *values)
{
    return reference_elliptic(reference, components, values, NULL);
}

static void add_entry(bool transposed, int row, int column, double entry, const double *x,
                      double *y)
{
    y[transposed ? column : row] += entry * x[transposed ? row : column];
}

double *reference_transfer(const Reference *fine, const Reference *coarse, int components,
                           bool transposed, const double *x)
{
    double *y = NEW(double, components *(transposed ? coarse : fine)->node_count);
    SCOPED bool *done = NEW(bool, fine->node_count);
    for (int k = 0; k < 4 * fine->element_count; k++) {
        const int node = fine->nodes[k / 4][k % 4], parent = k / 4 / CHILDREN;
        double weights[4];
        tetrahedron_barycentric(&coarse->straight[parent], fine->straight[k / 4].vertex[k % 4],
                                weights);
        for (int i = 0; i < 4 * components && !done[node]; i++)
            add_entry(transposed, components * node + i / 4,
                      components * coarse->nodes[parent][i % 4] + i / 4, weights[i % 4], x, y);
        done[node] = true;
    }
    return y;
}

double *reference_divergence(const Reference *fine, const Reference *coarse, bool transposed,
                             const double *x)
{
    double *y = NEW(double, transposed ? 3 * fine->node_count : coarse->node_count);
    for (int e = 0; e < fine->element_count; e++) {
        const Tetrahedron *shape = &fine->shapes[e];
        Vec3 g[4];
        double pressure[4];
        tetrahedron_gradients(shape, g);
        tetrahedron_barycentric(
            &coarse->straight[e / CHILDREN],
            tetrahedron_point(&fine->straight[e], (double[]){0.25, 0.25, 0.25, 0.25}), pressure);
        for (int q = 0; q < 4; q++)
            for (int d = 0; d < 12; d++)
                add_entry(transposed, coarse->nodes[e / CHILDREN][q],
                          3 * fine->nodes[e][d / 3] + d % 3,
                          -tetrahedron_volume(shape) * pressure[q] * g[d / 3].c[d % 3], x, y);
    }
    return y;
}

Field reference_field(const Reference *reference, const double *values, const Layout *layout,
                      int components, Precision precision)
{
    const Field field = field_create(layout, components, precision);
    FOR_EACH_NODE (layout, patch, p) {
        const size_t node = node_at(reference, layout_position(layout, patch, p));
        for (int c = 0; c < components; c++)
            field_set(field, layout_copy(layout, patch, p), c, values[components * node + c]);
    }
    return field;
}

double reference_error(const Reference *reference, const double *values, Field field)
{
    SCOPED_FIELD Field expected =
        reference_field(reference, values, field.layout, field.components, PRECISION_DOUBLE);
    double error = 0, largest = 0;
    for (size_t i = 0; i < LANES * field.array.length; i++) {
        const double value = ((const double *)expected.array.data)[i];
        const double difference =
            fabs(real_load(field.array.data, field.array.precision, i) - value);
        error = isnan(difference) ? INFINITY : fmax(error, difference);
        largest = fmax(largest, fabs(value));
    }
    return parallel_max(error) / parallel_max(largest);
}
