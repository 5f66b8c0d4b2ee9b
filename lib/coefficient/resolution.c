#include "coefficient/resolution.h"

#include "base/parallel.h"
#include "base/range.h"

enum {
    // A sounding costs as much as sampling a few hundred elements. So each block gets one, unless
    // the mesh is so small that this could miss a layer.
    SMALL_MESH = 1 << 20,
    SMALL_GROUP = 64,
    ATTEMPTS = 4,
};

struct Inspector {
    Medium medium;
    Locator *locator; // made when first needed
    int group;        // of elements that share a sounding
    Resolution found;
    // The elements of the block in hand that have a jump in or on them, and their inset corners.
    int suspects[BLOCK_ELEMENT_COUNT], suspect_count;
    BlockPoints *insets;
};

// For a handful of values, on which range_with_all() would spend more in setting up its lanes.
static Range widen(Range range, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        range = range_with(range, values[i]);
    return range;
}

static bool is_jump(Range range)
{
    return range.low > 0 && range.high > LEAST_JUMP * range.low;
}

static Range inner_range(const SampledBlock *block, int e)
{
    const int count = block->inner->count / block->element_count;
    return widen(EMPTY_RANGE, block->inner->values + (ptrdiff_t)count * e, count);
}

static Vec3 centroid(const SampledBlock *block, int e)
{
    Vec3 sum = {{0}};
    for (int v = 0; v < 4; v++)
        sum = vec3_step(sum, 0.25, block_points_position(block->nodes, block->corners[e][v]));
    return sum;
}

static void find_suspects(Inspector *self, const SampledBlock *block)
{
    self->suspect_count = 0;
    for (int e = 0; e < block->element_count; e++) {
        Range range = inner_range(block, e);
        for (int v = 0; v < 4; v++)
            range = range_with(range, block->nodes->values[block->corners[e][v]]);
        if (is_jump(range))
            self->suspects[self->suspect_count++] = e;
    }
}

static const double *evaluate_insets(Inspector *self, const SampledBlock *block)
{
    BlockPoints *insets = self->insets;
    insets->count = 4 * self->suspect_count;
    for (int a = 0; a < 3; a++)
        for (int s = 0; s < self->suspect_count; s++) {
            const double *node = block->nodes->reference[a];
            const int *corner = block->corners[self->suspects[s]];
            const double sum =
                node[corner[0]] + node[corner[1]] + node[corner[2]] + node[corner[3]];
            for (int v = 0; v < 4; v++)
                insets->reference[a][4 * s + v] = (1 - INSET) * node[corner[v]] + INSET * sum / 4;
        }
    block_points_place(insets, block->map, block->shape, block->nodes->region);
    return block_points_evaluate(insets, self->medium.function);
}

static void count_cuts(Inspector *self, const SampledBlock *block)
{
    const double *insets = evaluate_insets(self, block);
    for (int s = 0; s < self->suspect_count; s++) {
        const int e = self->suspects[s];
        const Range range = widen(inner_range(block, e), insets + (ptrdiff_t)4 * s, 4);
        if (!is_jump(range))
            continue;
        self->found.cut_elements++;
        if (range.high / range.low > self->found.jump) {
            self->found.jump = range.high / range.low;
            self->found.jump_place = centroid(block, e);
        }
    }
}

static void keep_thinner(Layer *kept, const Layer *layer)
{
    if (kept->spacing == 0 || layer->thickness / layer->spacing < kept->thickness / kept->spacing)
        *kept = *layer;
}

static void compare(const BlockPoints *points, int index, Sample *soft, Sample *stiff)
{
    const Sample sample = {block_points_position(points, index), points->values[index]};
    *soft = sample.value < soft->value ? sample : *soft;
    *stiff = sample.value > stiff->value ? sample : *stiff;
}

static bool sound(Inspector *self, const SampledBlock *block, int e)
{
    const int count = block->inner->count / block->element_count;
    Sample soft = {.value = INFINITY}, stiff = {.value = 0};
    for (int p = 0; p < count; p++)
        compare(block->inner, count * e + p, &soft, &stiff);
    for (int v = 0; v < 4; v++)
        compare(block->nodes, block->corners[e][v], &soft, &stiff);

    if (!self->locator)
        self->medium.locator = self->locator = locator_create(self->medium.mesh, NULL);
    Layer layer;
    const Sounding sounding = layer_sound(&self->medium, soft, stiff, &layer);
    self->found.soundings += sounding != SOUNDING_FAILED;
    if (sounding == SOUNDING_THIN) {
        self->found.thin_soundings++;
        keep_thinner(&self->found.thinnest, &layer);
    }
    return sounding != SOUNDING_FAILED;
}

void inspector_visit(Inspector *inspector, const SampledBlock *block)
{
    const Range nodes = range_with_all(EMPTY_RANGE, block->nodes->values, block->nodes->count);
    if (!is_jump(range_with_all(nodes, block->inner->values, block->inner->count)))
        return;
    find_suspects(inspector, block);
    if (inspector->suspect_count == 0)
        return;
    count_cuts(inspector, block);
    const int *suspects = inspector->suspects;
    for (int first = 0, end = 0; first < inspector->suspect_count; first = end) {
        while (end < inspector->suspect_count &&
               suspects[end] / inspector->group == suspects[first] / inspector->group)
            end++;
        for (int attempt = 1; attempt <= ATTEMPTS; attempt++)
            if (sound(inspector, block, suspects[first + (end - first) * attempt / (ATTEMPTS + 1)]))
                break;
    }
}

Resolution inspector_conclude(const Inspector *inspector)
{
    size_t count = 0;
    SCOPED Resolution *parts = parallel_gather_all(&inspector->found, 1, sizeof *parts, &count);
    Resolution whole = {0};
    for (const Resolution *part = parts; part < parts + count; part++) {
        whole.cut_elements += part->cut_elements;
        whole.soundings += part->soundings;
        whole.thin_soundings += part->thin_soundings;
        if (part->jump > whole.jump) {
            whole.jump = part->jump;
            whole.jump_place = part->jump_place;
        }
        if (part->thin_soundings > 0)
            keep_thinner(&whole.thinnest, &part->thinnest);
    }
    return whole;
}

Inspector *inspector_create(const Mesh *mesh, Function *function, int level)
{
    Inspector *inspector = NEW(Inspector, 1);
    inspector->medium = (Medium){.mesh = mesh, .function = function, .level = level};
    inspector->insets = block_points_create(BLOCK_GAUSS_POINTS, BLOCK_LEVEL); // four per element
    inspector->group = mesh->macro_count * descendant_count(level) < SMALL_MESH
                           ? SMALL_GROUP
                           : BLOCK_ELEMENT_COUNT;
    return inspector;
}

void inspector_destroy(Inspector *inspector)
{
    if (!inspector)
        return;
    locator_destroy(inspector->locator);
    block_points_destroy(inspector->insets);
    memory_free(inspector);
}
