#include "background/layering.h"

// Jumps are located to this share of the coordinates: some hundred times their rounding.
static const double RESOLUTION = 1e-13;
// Among anomalies the guides are not exactly typical. It is enough to follow them to this share of
// their misfit, which spares bisecting the kinks of a tomography.
static const double FIDELITY = 0.1;
// Changes of the weight below this share of its scale are neither detail nor transitions.
static const double NEGLIGIBLE = 1e-8;
// A transition is at least so many times the anomalies beside it. That leaves out the small jumps
// where one level's guides take over from another's, and the ramps of the guides' own anomalies.
static const double LEAST_JUMP = 0.5, LEAST_RAMP = 1.5;
// In levels. A wider ramp is no interface, but part of a smooth profile.
enum { WIDEST_RAMP = SURVEY_LEVELS / 8 };
// Among a rough level's samples, a change of this many times the mean one is a transition.
static const double OUTSTANDING = 10;
// The intervals in which a level's fit is checked, and a rough level is tabulated.
enum { DENSE = 512 };
// Anomalies are averaged over this many levels on either side, so that slight relief on an
// interface, which fills half of one level, does not pass for a strong anomaly.
enum { SMOOTHING = 2 };

typedef struct {
    const Survey *survey;
    const Level *level;
} LevelOf;

static void sample_level(const void *context, int count, const int *which, const double *heights,
                         double *weights)
{
    const LevelOf *at = context;
    survey_weigh(at->survey, at->level, count, heights, weights);
}

static bool follows_samples(const Piecewise *weight, const double *heights, const double *values,
                            double tolerance)
{
    const Piece *piece = NULL;
    for (int s = 0; s <= DENSE; s++) {
        piece = piecewise_find(weight, heights[s], piece);
        const double miss = fabs(piece_value(piece, heights[s]) - values[s]);
        if (miss > tolerance && !piecewise_at_seam(weight, piece, heights[s]))
            return false;
    }
    return true;
}

static void tabulate(Piecewise *weight, const LevelOf *at, const double *heights,
                     const double *values)
{
    double mean_change = 0;
    for (int s = 0; s < DENSE; s++)
        mean_change += fabs(values[s + 1] - values[s]) / DENSE;
    for (int s = 0; s < DENSE; s++) {
        const Range interval = {heights[s], heights[s + 1]};
        if (fabs(values[s + 1] - values[s]) > OUTSTANDING * mean_change)
            piecewise_extend(weight, 1, interval, sample_level, at, mean_change);
        else
            piecewise_append_line(weight, interval, values[s], values[s + 1]);
    }
}

// Extends the weight over a level. Returns false if the level is rough.
static bool fit_level(Piecewise *weight, const Survey *survey, const Level *level)
{
    const Range range = level->heights;
    const LevelOf at = {survey, level};
    double heights[DENSE + 1], values[DENSE + 1], size = 0;
    for (int s = 0; s <= DENSE; s++)
        heights[s] = range.low + (range.high - range.low) * s / DENSE;
    survey_weigh(survey, level, DENSE + 1, heights, values);
    for (int s = 0; s <= DENSE; s++)
        size = fmax(size, fabs(values[s]));

    const size_t earlier_pieces = weight->pieces.count;
    if (piecewise_extend(weight, 1, range, sample_level, &at, FIDELITY * level->misfit) &&
        follows_samples(weight, heights, values, level->misfit + NEGLIGIBLE * size))
        return true;
    weight->pieces.count = earlier_pieces;
    tabulate(weight, &at, heights, values);
    return false;
}

static int level_at(const Survey *survey, double height)
{
    const double low = survey->levels[0].heights.low;
    const double high = survey->levels[SURVEY_LEVELS - 1].heights.high;
    return (int)fmax(0, fmin(SURVEY_LEVELS * (height - low) / (high - low), SURVEY_LEVELS - 1));
}

static double least_rise(const void *context, Range heights)
{
    const Layering *layering = context;
    const Survey *survey = layering->survey;
    const int below = level_at(survey, heights.low - layering->weight.resolution);
    const int above = level_at(survey, heights.high + layering->weight.resolution);
    const bool is_ramp = heights.high > heights.low;
    if (is_ramp &&
        (above - below > WIDEST_RAMP || layering->rough[below] || layering->rough[above]))
        return INFINITY;
    const double spread = fmax(survey->levels[below].spread, survey->levels[above].spread);
    return fmax(NEGLIGIBLE * layering->weight_scale, (is_ramp ? LEAST_RAMP : LEAST_JUMP) * spread);
}

static double strength_of_anomalies(const Survey *survey)
{
    double strongest = 0;
    for (int l = 0; l < SURVEY_LEVELS; l++) {
        const int first = MAX(l - SMOOTHING, 0), last = MIN(l + SMOOTHING, SURVEY_LEVELS - 1);
        double sum = 0;
        for (const Level *level = survey->levels + first; level <= survey->levels + last; level++)
            sum += level->filled * level->spread;
        strongest = fmax(strongest, sum / (last - first + 1));
    }
    return strongest;
}

Layering *layering_create(Survey *survey, double least_strength)
{
    OWNED(layering) Layering *layering = NEW(Layering, 1);
    layering->survey = survey;
    const Level *const levels = survey->levels;
    Piecewise *weight = &layering->weight;
    weight->resolution = RESOLUTION * fmax(fabs(levels[0].heights.low),
                                           fabs(levels[SURVEY_LEVELS - 1].heights.high));
    double below = 0, strength = 0;
    bool any_rough = false;
    for (int l = 0; l < SURVEY_LEVELS; l++) {
        const Range h = levels[l].heights;
        any_rough |= layering->rough[l] = !fit_level(weight, survey, &levels[l]);
        const double through = piecewise_integral(weight, h.high), load = fabs(through - below);
        below = through;
        if (levels[l].filled == 0)
            continue;
        layering->pressure_scale += load;
        layering->weight_scale = fmax(layering->weight_scale, load / (h.high - h.low));
        strength = fmax(strength, levels[l].filled * load / (h.high - h.low));
    }
    if (!(strength > least_strength * strength_of_anomalies(survey)) ||
        !isfinite(layering->pressure_scale))
        return NULL;
    layering->to_surface = piecewise_integral(weight, survey->surface);
    layering->transitions = transitions_find(weight, least_rise, layering);
    if (!any_rough)
        survey_destroy(TAKE(layering->survey));
    return TAKE(layering);
}

void layering_destroy(Layering *layering)
{
    if (!layering)
        return;
    piecewise_release(&layering->weight);
    memory_free(layering->transitions.items);
    survey_destroy(layering->survey);
    memory_free(layering);
}

// A quadrature point may lie on a jump, where rounding picks the side that the user's formula
// takes.
static double nearer_side(const Piecewise *weight, double height, double actual)
{
    const double below = piecewise_value(weight, height - 2 * weight->resolution);
    const double above = piecewise_value(weight, height + 2 * weight->resolution);
    return fabs(actual - below) < fabs(actual - above) ? below : above;
}

static void weigh_rough_levels(const Layering *layering, int count, const double *heights,
                               double *weights)
{
    const Survey *survey = layering->survey;
    const Range range = range_with_all(EMPTY_RANGE, heights, count);
    SCOPED int *points = NEW(int, count);
    SCOPED double *at = NEW(double, count), *values = NEW(double, count);
    for (int l = level_at(survey, range.low); l <= level_at(survey, range.high); l++) {
        int found = 0;
        for (int p = 0; layering->rough[l] && p < count; p++)
            if (level_at(survey, heights[p]) == l) {
                points[found] = p;
                at[found++] = heights[p];
            }
        survey_weigh_alone(survey, &survey->levels[l], found, at, values);
        for (int p = 0; p < found; p++)
            weights[points[p]] = values[p];
    }
}

void layering_weigh(const Layering *layering, int count, const double *heights,
                    const double *actual, double *weights)
{
    const Piecewise *weight = &layering->weight;
    const Piece *piece = NULL;
    for (int p = 0; p < count; p++) {
        piece = piecewise_find(weight, heights[p], piece);
        weights[p] = piecewise_at_seam(weight, piece, heights[p])
                         ? nearer_side(weight, heights[p], actual[p])
                         : piece_value(piece, heights[p]);
    }
    if (layering->survey)
        weigh_rough_levels(layering, count, heights, weights);
}

double layering_pressure(const Layering *layering, double height)
{
    return layering->to_surface - piecewise_integral(&layering->weight, height);
}
