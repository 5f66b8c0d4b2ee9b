#include "coefficient/bodies.h"

#include "coefficient/flood.h"

// In classes: a contrast of 64 always qualifies, and one under 16 never.
enum { LEAST_HEIGHT = 3 };

// Class boundaries avoid round contrasts, where rounding would make them depend on the units.
static const double CLASS_SHIFT = 0.6180339887;

static int class_of(double viscosity, double least)
{
    return ilogb(fmin(viscosity / least, 1e300) / CLASS_SHIFT) / 2;
}

// A leaf is mostly of the class of the last, whose bounds then spare the logarithm.
static void classify_leaves(const double *viscosity, int64_t count, double least, double *classes)
{
    double low = 0, high = 0;
    for (int64_t leaf = 0, class = 0; leaf < count; leaf++) {
        if (!(viscosity[leaf] > low && viscosity[leaf] < high)) {
            class = class_of(viscosity[leaf], least);
            low = ldexp((1 + 1e-9) * CLASS_SHIFT * least, 2 * (int)class);
            high = (4 - 1e-8) * low;
        }
        classes[leaf] = (double)class;
    }
}

static ElementValues *classify(const ElementValues *viscosity, double least)
{
    ElementValues *classes = element_values_create(viscosity->level, viscosity->slot_count, 0);
    for (int slot = 0; slot < viscosity->slot_count; slot++) {
        const int64_t first = viscosity->start[slot],
                      count = element_values_leaves(viscosity, slot);
        SCOPED double *of_leaf = NEW(double, count);
        classify_leaves(viscosity->value + first, count, least, of_leaf);
        element_values_append_all(classes, of_leaf, viscosity->height + first, count);
        element_values_close_slot(classes);
    }
    return classes;
}

Bodies *bodies_none(const ElementValues *like)
{
    Bodies *bodies = NEW(Bodies, 1);
    bodies->labels = element_values_create(like->level, like->slot_count, like->slot_count);
    for (int slot = 0; slot < like->slot_count; slot++) {
        element_values_append(bodies->labels, 0, like->level);
        element_values_close_slot(bodies->labels);
    }
    return bodies;
}

static ElementValues *label_elements(const ElementValues *classes, const int *piece_of_leaf,
                                     const double *label_of_piece)
{
    ElementValues *labels = element_values_create(classes->level, classes->slot_count, 0);
    for (int slot = 0; slot < classes->slot_count; slot++) {
        const int64_t first = classes->start[slot], count = element_values_leaves(classes, slot);
        SCOPED double *of_leaf = NEW(double, count);
        for (int64_t leaf = 0; leaf < count; leaf++)
            of_leaf[leaf] = label_of_piece[piece_of_leaf[first + leaf]];
        element_values_append_all(labels, of_leaf, classes->height + first, count);
        element_values_close_slot(labels);
    }
    return labels;
}

Status bodies_find(const Viscosity *viscosity, Bodies **bodies)
{
    const ElementValues *finest = viscosity->values[viscosity->level];
    const int bottom = class_of(1, 1), top = class_of(viscosity->max, viscosity->min);
    if (top - bottom < LEAST_HEIGHT) {
        *bodies = bodies_none(finest);
        return STATUS_OK;
    }
    OWNED(element_values) ElementValues *classes = classify(finest, viscosity->min);
    OWNED(pieces) Pieces *pieces = NULL;
    TRY(pieces_create(tiers_finest(viscosity->tiers), classes, &pieces));
    SCOPED double *labels = NEW(double, pieces->count);
    int64_t count = INT64_MAX;
    for (int height = LEAST_HEIGHT; count > MAX_BODIES; height++)
        count = flood_label(pieces, bottom, top, height, labels);
    *bodies = NEW(Bodies, 1);
    **bodies = (Bodies){(int)count, label_elements(classes, pieces->of_leaf, labels)};
    return STATUS_OK;
}

void bodies_destroy(Bodies *bodies)
{
    if (!bodies)
        return;
    element_values_destroy(bodies->labels);
    memory_free(bodies);
}
