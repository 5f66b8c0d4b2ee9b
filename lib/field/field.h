// A finite element function, or a residual, on one grid. The copies of a node are in one of three
// forms:
//
//     consistent   each holds the value                   solutions and corrections
//     additive     they sum to the value                  residuals, as operators produce them
//     owned        the owner holds it, the others zero    additive too, and fit for norms
//
// An operator maps consistent to additive, and the dot product of the two needs no weights. So
// residuals, restriction and right-hand sides cost no communication.
#pragma once

#include "algebra/array.h"
#include "field/layout.h"

typedef struct {
    Array array;
    const Layout *layout; // borrowed
    int components;       // 1 or 3
} Field;

#define SCOPED_FIELD __attribute__((cleanup(field_destroy)))

size_t field_length(const Layout *layout, int components);
Field field_create(const Layout *layout, int components, Precision precision);
Field field_like(Field model);
void field_destroy(Field *field);

// A batch, and its start. If the field is absent ({0}), so are they.
Array field_batch_array(Field field, int batch);
void *field_batch(Field field, int batch);

static inline double field_get(Field field, int copy, int component)
{
    return real_load(field.array.data, field.array.precision,
                     layout_offset(copy, field.components) + (size_t)component * LANES);
}

static inline void field_set(Field field, int copy, int component, double value)
{
    real_store(field.array.data, field.array.precision,
               layout_offset(copy, field.components) + (size_t)component * LANES, value);
}

static inline void field_add(Field field, int copy, int component, double value)
{
    field_set(field, copy, component, field_get(field, copy, component) + value);
}

static inline Vec3 field_get3(Field field, int copy)
{
    return (Vec3){
        {field_get(field, copy, 0), field_get(field, copy, 1), field_get(field, copy, 2)}};
}

// A weight has three components, or one for all three.
static inline Vec3 field_get_weight(Field weight, int copy)
{
    const int step = weight.components / 2;
    return (Vec3){{field_get(weight, copy, 0), field_get(weight, copy, step),
                   field_get(weight, copy, 2 * step)}};
}

static inline void field_scale_node(Field field, int copy, double factor)
{
    for (int c = 0; c < field.components; c++)
        field_set(field, copy, c, factor * field_get(field, copy, c));
}

static inline void field_set3(Field field, int copy, Vec3 value)
{
    for (int c = 0; c < 3; c++)
        field_set(field, copy, c, value.c[c]);
}

static inline void field_add3(Field field, int copy, Vec3 value)
{
    field_set3(field, copy, vec3_add(field_get3(field, copy), value));
}

// Collective. One field must be consistent and the other additive, or both owned.
double field_dot(Field a, Field b);

// Collective, between neighbours. From additive to consistent, with all copies equal to the bit.
void field_make_consistent(Field field);
// The same in steps, for a loop that writes the batches in order: most sums are then formed in
// cache, and the messages travel while the loop goes on.
void field_batch_done(Field field, int batch);
void field_all_batches_done(Field field);
// Collective, between neighbours. From additive to owned.
void field_make_owned(Field field);
// From consistent to owned.
void field_keep_owners(Field field);

// Collective, between neighbours. y = a weight x, from an additive x to a consistent y.
void field_weigh(Field y, double a, Field weight, Field x);
// A new field of one component.
Field field_least_component(Field field);

// Collective. Numbers the nodes from 0, rank by rank. The result is consistent, and this rank's
// numbers start at `first`.
Field field_numbering(const Layout *layout, int64_t *first);

// fine = P coarse, or fine += P coarse, with linear interpolation P. Both are consistent.
void field_interpolate(Field fine, bool add, Field coarse);
// coarse = P^T fine. Both are additive.
void field_restrict(Field coarse, Field fine);
