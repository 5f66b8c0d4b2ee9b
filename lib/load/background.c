#include "load/background.h"

#include "load/piecewise.h"
#include "load/survey.h"

// Jumps are located to this share of the coordinates: some hundred times their rounding.
static const double RESOLUTION = 1e-13;
// What is left of the background counts as rounding below this share: ten times the fit's error.
static const double ROUNDING = 1e-10;
// Among anomalies the guides are not exactly typical. It is enough to follow them to this share of
// their misfit, which spares bisecting the kinks of a tomography.
static const double FIDELITY = 0.1;
// Against the anomalies, the layering must be this strong: ten times the median's sampling error if
// walls bear its pressure.
static const double LEAST_STRENGTH = 1, LEAST_STRENGTH_ON_WALLS = 0.1;

// Of one part of the mesh. Without pieces it has no background.
typedef struct {
    Piecewise weight;
    double to_surface; // the integral of the weight up to the surface
    double weight_scale, pressure_scale;
} Layering;

struct Background {
    Vertical vertical;
    const int *part_of_macro; // borrowed
    int part_count;
    Layering *parts;
};

typedef struct {
    const Survey *survey;
    const Level *level;
} LevelOf;

static void sample_level(const void *context, int count, const double *heights, double *weights)
{
    const LevelOf *at = context;
    survey_weigh(at->survey, at->level, count, heights, weights);
}

static Layering fit_layering(const Survey *survey, double least_strength)
{
    const Level *const levels = survey->levels, *const end = levels + SURVEY_LEVELS;
    const double reach = fmax(fabs(levels->heights.low), fabs(end[-1].heights.high));
    Layering layering = {.weight.resolution = RESOLUTION * reach};
    Piecewise *weight = &layering.weight;
    double below = 0, layers = 0, anomalies = 0;
    for (const Level *level = levels; level < end; level++) {
        const Range h = level->heights;
        piecewise_extend(weight, h.low, h.high, sample_level, &(LevelOf){survey, level},
                         FIDELITY * level->misfit);
        const double through = piecewise_integral(weight, h.high), load = fabs(through - below);
        below = through;
        if (level->filled == 0)
            continue;
        layering.pressure_scale += load;
        layering.weight_scale = fmax(layering.weight_scale, load / (h.high - h.low));
        layers = fmax(layers, level->filled * load / (h.high - h.low));
        anomalies = fmax(anomalies, level->filled * level->spread);
    }
    layering.to_surface = piecewise_integral(weight, survey->surface);
    if (layers > least_strength * anomalies && isfinite(layering.pressure_scale))
        return layering;
    piecewise_release(weight);
    return (Layering){0};
}

Background *background_create(const Force *force, const Vertical *vertical, const Mesh *mesh,
                              const int *part_of_macro, bool bears_on_walls)
{
    int part_count = 0;
    for (int m = 0; m < mesh->macro_count; m++)
        part_count = MAX(part_count, part_of_macro[m] + 1);
    OWNED(background) Background *background = NEW(Background, 1);
    *background = (Background){*vertical, part_of_macro, part_count, NEW(Layering, part_count)};
    bool found = false;
    for (int part = 0; part < part_count; part++) {
        OWNED(survey) Survey *survey = survey_create(force, vertical, mesh, part_of_macro, part);
        if (survey)
            background->parts[part] =
                fit_layering(survey, bears_on_walls ? LEAST_STRENGTH_ON_WALLS : LEAST_STRENGTH);
        found = found || background->parts[part].weight.pieces.count > 0;
    }
    return found ? TAKE(background) : NULL;
}

void background_destroy(Background *background)
{
    if (!background)
        return;
    for (int part = 0; part < background->part_count; part++)
        piecewise_release(&background->parts[part].weight);
    memory_free(background->parts);
    memory_free(background);
}

// NULL if there is none.
static const Layering *layering_at(const Background *background, int macro)
{
    const Layering *layering =
        background ? &background->parts[background->part_of_macro[macro]] : NULL;
    return layering && layering->weight.pieces.count > 0 ? layering : NULL;
}

// A quadrature point may lie on a jump, where rounding picks the side that the user's formula
// takes.
static double nearer_side(const Piecewise *weight, double height, double actual)
{
    const double down = height - 2 * weight->resolution, up = height + 2 * weight->resolution;
    const double below = piece_value(piecewise_find(weight, down, NULL), down);
    const double above = piece_value(piecewise_find(weight, up, NULL), up);
    return fabs(actual - below) < fabs(actual - above) ? below : above;
}

void background_subtract(const Background *background, int macro, const Points *points,
                         double *const f[3])
{
    const Layering *layering = layering_at(background, macro);
    if (!layering)
        return;
    const Vertical vertical = background->vertical;
    const Piecewise *weight = &layering->weight;
    const double noise = ROUNDING * layering->weight_scale;
    const Piece *piece = NULL;
    for (int p = 0; p < points->count; p++) {
        const Vec3 point = {{points->x[p], points->y[p], points->z[p]}};
        const Vec3 force = {{f[0][p], f[1][p], f[2][p]}}, up = vertical_up(&vertical, point);
        const double height = vertical_height(&vertical, point);
        piece = piecewise_find(weight, height, piece);
        const double w = piecewise_at_seam(weight, piece, height)
                             ? nearer_side(weight, height, -vec3_dot(force, up))
                             : piece_value(piece, height);
        const Vec3 anomaly = vec3_step(force, w, up);
        const bool vanishes = vec3_dot(anomaly, anomaly) < noise * noise;
        for (int c = 0; c < 3; c++)
            f[c][p] = vanishes ? 0 : anomaly.c[c];
    }
}

double background_pressure(const Background *background, int macro, Vec3 point)
{
    const Layering *layering = layering_at(background, macro);
    if (!layering)
        return 0;
    const double height = vertical_height(&background->vertical, point);
    return layering->to_surface - piecewise_integral(&layering->weight, height);
}

double background_pressure_scale(const Background *background, int macro)
{
    const Layering *layering = layering_at(background, macro);
    return layering ? layering->pressure_scale : 0;
}

Vec3 background_excess_traction(const Background *background, int macro, Vec3 point, Vec3 normal,
                                Vec3 traction)
{
    const Vec3 excess = vec3_step(traction, background_pressure(background, macro, point), normal);
    const double noise = ROUNDING * background_pressure_scale(background, macro);
    return vec3_norm(excess) < noise ? (Vec3){{0}} : excess;
}

void background_add_to_field(const Background *background, double factor, Field pressure)
{
    if (!background)
        return;
    const Layout *layout = pressure.layout;
    FOR_EACH_NODE (layout, patch, p) {
        const double p0 = background_pressure(background, layout->domain->patches[patch].macro,
                                              layout_position(layout, patch, p));
        field_add(pressure, layout_copy(layout, patch, p), 0, factor * p0);
    }
    // The copies of a node differ in the rounding of their positions.
    field_keep_owners(pressure);
    field_make_consistent(pressure);
}

void background_add_to_solution(const Background *background, double factor, Solution *solution)
{
    const Shards *shards = solution->shards;
    const int level = solution->level - 1 - shards->depth;
    double *pressure = solution->pressure;
    for (int slot = 0; background && slot < shards->count; slot++) {
        const int macro = shards_macro(shards, slot);
        const Tetrahedron shape = shards_shape(shards, slot);
        const Map map = map_of(shards->mesh, macro);
        for (LatticePoint p = {0}; p.i <= 1 << level; lattice_advance(&p))
            *pressure++ +=
                factor * background_pressure(background, macro,
                                             map_point(&map, lattice_position(&shape, level, p)));
    }
}
