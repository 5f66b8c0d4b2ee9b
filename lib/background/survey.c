#include "background/survey.h"

#include "base/parallel.h"
#include "base/sort.h"

#include <stdlib.h>

enum { COLUMNS = SURVEY_COLUMNS, LEVELS = SURVEY_LEVELS, GUIDES = SURVEY_GUIDES };

// A plateau is a weight that this share of a level has, or more.
enum { PLATEAUS = 8 };
// With fewer columns inside the mesh, as at a peak, those outside it vote too.
enum { QUORUM = 16 };
// Levels on either side that a guide should also follow.
enum { REACH = 2 };
// Columns that are tried for being weightless, and the heights per level at which they must be.
enum { TRIALS = 8, TRIAL_HEIGHTS = 32 };

// A column is weighed in sections of this many levels, which fill the widest vector. They are the
// same on any number of ranks, because a function's last bit may depend on how points are grouped.
enum { SECTION = 8 };

// Where in a level it is weighed: at no round height, which might be that of a jump.
static const double OFFSET = 0.4887136;
// Weights that differ by less than this share are the same.
static const double SAME = 1e-11;
// One distance is clearly less than another below this share of it.
static const double CLEARLY = 0.1;

// The weights that may be typical of a level: the usual one, and then the other plateaus.
typedef struct {
    int count;
    double weight[1 + PLATEAUS];
} Candidates;

typedef struct {
    double heights[LEVELS];
    double weights[COLUMNS][LEVELS];
    Candidates candidates[LEVELS];
    double typical[LEVELS];
} Table;

static bool same(double a, double b)
{
    return fabs(a - b) <= SAME * fabs(b);
}

static bool is_inside(const Column *column, double height)
{
    return height >= column->inside.low && height <= column->inside.high;
}

// The sections are dealt to the ranks from the bottom up, since most grids are stored by depth.
static bool is_mine(const Survey *survey, int column, int level)
{
    return !survey->dealt ||
           parallel_share_holder(LEVELS / SECTION * COLUMNS, level / SECTION * COLUMNS + column) ==
               parallel_rank();
}

// Each weight is set on one rank and zero on the others. Unlike a sum, this keeps every bit.
static void merge_weights(const Survey *survey, double *weights, int count)
{
    if (survey->dealt)
        parallel_reduce(weights, count, MPI_UINT64_T, MPI_BOR);
}

static bool is_weightless(const Survey *survey, int c, Range range)
{
    enum { COUNT = LEVELS * TRIAL_HEIGHTS };
    const Column *column = &survey->columns[c];
    double heights[COUNT], weights[TRIAL_HEIGHTS];
    for (int h = 0; h < COUNT; h++)
        heights[h] = range_point(range, (h + OFFSET) / COUNT);
    if (!is_inside(column, heights[0]) || !is_inside(column, heights[COUNT - 1]))
        return false;
    bool weighs = false;
    for (int first = 0; first < COUNT; first += TRIAL_HEIGHTS) {
        if (!is_mine(survey, c, first / TRIAL_HEIGHTS))
            continue;
        column_weigh(column, survey->force, TRIAL_HEIGHTS, heights + first, weights);
        for (int h = 0; h < TRIAL_HEIGHTS; h++)
            weighs |= weights[h] != 0;
    }
    return parallel_max(weighs) == 0;
}

// The finite weights on a level, of the columns that are inside the mesh or of all.
static int collect(const Survey *survey, const Table *table, int level, bool all, double *weights)
{
    int count = 0;
    for (int c = 0; c < COLUMNS; c++)
        if (isfinite(table->weights[c][level]) &&
            (all || is_inside(&survey->columns[c], table->heights[level])))
            weights[count++] = table->weights[c][level];
    return count;
}

// Sorts the weights. The tail of a smooth body draws the median off the weight far from it, where
// the values crowd. They also crowd in a uniform body, or at the crests of a wave, but those lie
// further out.
static double usual_weight(double *weights, int count)
{
    const double middle = sort_median(weights, (size_t)count);
    const int crowd = count / PLATEAUS;
    double spread = 0, width = INFINITY, far_field = middle;
    for (int c = 0; c < count; c++)
        spread += fabs(weights[c] - middle) / count;
    for (int c = 0; c + crowd < count; c++) {
        if (same(weights[c], middle) && same(weights[c + crowd], middle))
            return middle;
        if (weights[c + crowd] - weights[c] < width) {
            width = weights[c + crowd] - weights[c];
            far_field = weights[c + crowd / 2];
        }
    }
    const double shift = fabs(far_field - middle);
    return width < CLEARLY * shift && shift < spread ? far_field : middle;
}

static Candidates find_candidates(const Survey *survey, const Table *table, int level)
{
    double weights[COLUMNS];
    int count = collect(survey, table, level, false, weights);
    if (count < QUORUM)
        count = collect(survey, table, level, true, weights);
    Candidates found = {1, {usual_weight(weights, count)}};
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && same(weights[end], weights[first]))
            end++;
        if ((end - first) * PLATEAUS >= count && !same(weights[first], found.weight[0]))
            found.weight[found.count++] = weights[first];
    }
    return found;
}

// The candidate that continues the three weights before it, the latest first, or NaN. Taking the
// lesser of their slopes keeps a jump among them from passing for a trend.
static double continuation(const Candidates *candidates, const double before[3])
{
    const double near = before[0] - before[1], far = before[1] - before[2];
    const double slope = near * far > 0 ? (fabs(near) < fabs(far) ? near : far) : 0;
    for (int c = 0; c < candidates->count; c++) {
        const double miss = fabs(candidates->weight[c] - before[0] - slope);
        bool clear = true;
        for (int other = 0; other < candidates->count; other++)
            clear = clear && (other == c ||
                              miss < CLEARLY * fabs(candidates->weight[other] - before[0] - slope));
        if (clear)
            return candidates->weight[c];
    }
    return NAN;
}

// Goes up (step 1) or down (-1) from the levels that have one candidate, as far as the trend leads.
static void follow_trend(const Candidates candidates[LEVELS], int step, double chosen[LEVELS])
{
    double before[3] = {NAN, NAN, NAN};
    for (int l = step > 0 ? 0 : LEVELS - 1; l >= 0 && l < LEVELS; l += step) {
        chosen[l] = continuation(&candidates[l], before);
        before[2] = before[1];
        before[1] = before[0];
        before[0] = chosen[l];
    }
}

// The two trends disagree where an interface undulates. The median then puts it at its mid-height.
static void choose_typical(Table *table)
{
    double rising[LEVELS], sinking[LEVELS];
    follow_trend(table->candidates, 1, rising);
    follow_trend(table->candidates, -1, sinking);
    for (int l = 0; l < LEVELS; l++) {
        const double a = isnan(rising[l]) ? sinking[l] : rising[l];
        const double b = isnan(sinking[l]) ? rising[l] : sinking[l];
        table->typical[l] = a == b ? a : table->candidates[l].weight[0];
    }
}

// A mean of the column's distances from the typical weights, which halves with each level away.
static double misfit_around(const Table *table, int column, int level)
{
    if (!isfinite(table->weights[column][level]))
        return INFINITY;
    double sum = 0, shares = 0;
    for (int l = MAX(level - REACH, 0); l <= MIN(level + REACH, LEVELS - 1); l++) {
        const double weight = table->weights[column][l], share = 1.0 / (1 << abs(l - level));
        if (isfinite(weight) && !same(weight, table->typical[l]))
            sum += share * fabs(weight - table->typical[l]);
        shares += share;
    }
    return sum / shares;
}

static void choose_guides(const Survey *survey, const Table *table, int l, Level *level)
{
    double misfits[GUIDES] = {0};
    for (int c = 0; c < COLUMNS; c++) {
        const double misfit = misfit_around(table, c, l);
        int place = MIN(c, GUIDES);
        for (; place > 0 && misfit < misfits[place - 1]; place--)
            if (place < GUIDES) {
                misfits[place] = misfits[place - 1];
                level->guides[place] = level->guides[place - 1];
            }
        if (place < GUIDES) {
            misfits[place] = misfit;
            level->guides[place] = &survey->columns[c];
        }
    }
    level->misfit = isfinite(misfits[GUIDES / 2]) ? misfits[GUIDES / 2] : 0;
}

static void describe_level(Survey *survey, const Table *table, int l, Range range)
{
    Level *level = &survey->levels[l];
    level->heights =
        (Range){range_point(range, (double)l / LEVELS), range_point(range, (l + 1.0) / LEVELS)};
    double weights[COLUMNS];
    const int count = collect(survey, table, l, false, weights);
    level->filled = (double)count / COLUMNS;
    for (int c = 0; c < count; c++)
        level->spread += fabs(weights[c] - table->typical[l]) / count;
    choose_guides(survey, table, l, level);
}

static void weigh_levels(Survey *survey, Range range)
{
    SCOPED Table *table = NEW(Table, 1);
    for (int l = 0; l < LEVELS; l++)
        table->heights[l] = range_point(range, (l + OFFSET) / LEVELS);
    for (int l = 0; l < LEVELS; l += SECTION)
        for (int c = 0; c < COLUMNS; c++)
            if (is_mine(survey, c, l))
                column_weigh(&survey->columns[c], survey->force, SECTION, table->heights + l,
                             table->weights[c] + l);
    merge_weights(survey, (double *)table->weights, COLUMNS * LEVELS);
    for (int l = 0; l < LEVELS; l++)
        table->candidates[l] = find_candidates(survey, table, l);
    choose_typical(table);
    for (int l = 0; l < LEVELS; l++)
        describe_level(survey, table, l, range);
}

static bool is_large(const Force *force)
{
    bool large = function_is_large(force->density);
    for (int c = 0; c < 3; c++)
        large |= function_is_large(force->field[c]);
    return large;
}

Survey *survey_create(const Force *force, const Vertical *vertical, const LevelFaces *level_faces,
                      const Mesh *mesh, const int *part_of_macro, int part)
{
    OWNED(survey) Survey *survey = NEW(Survey, 1);
    survey->force = force;
    survey->dealt = parallel_max(is_large(force)) > 0;
    SCOPED MeshPoint *points = NEW(MeshPoint, COLUMNS);
    scatter_points(mesh, part_of_macro, part, COLUMNS, points);
    Range range = column_range(mesh, vertical, part_of_macro, part);
    double tops[COLUMNS];
    for (int c = 0; c < COLUMNS; c++) {
        survey->columns[c] = column_trace(mesh, vertical, level_faces, points[c]);
        tops[c] = survey->columns[c].inside.high;
        range.low = fmin(range.low, survey->columns[c].inside.low); // the centre of a ball
    }
    for (int c = 0; c < TRIALS; c++)
        if (is_weightless(survey, c, range))
            return NULL;
    survey->surface = sort_median(tops, COLUMNS);
    weigh_levels(survey, range);
    return TAKE(survey);
}

void survey_destroy(Survey *survey)
{
    for (int c = 0; survey && c < COLUMNS; c++)
        column_release(&survey->columns[c]);
    memory_free(survey);
}

double survey_largest_spread(const Survey *survey)
{
    double largest = 0;
    for (int l = 0; l < LEVELS; l++)
        largest = fmax(largest, survey->levels[l].spread);
    return largest;
}

// `along` has the weights of each guide in turn.
static void take_medians(const double *along, int count, double *weights)
{
    for (int h = 0; h < count; h++) {
        double sorted[GUIDES] = {0};
        int finite = 0;
        for (int g = 0; g < GUIDES; g++) {
            const double weight = along[g * count + h];
            if (!isfinite(weight))
                continue;
            int place = finite++;
            for (; place > 0 && sorted[place - 1] > weight; place--)
                sorted[place] = sorted[place - 1];
            sorted[place] = weight;
        }
        weights[h] = sorted[finite / 2];
    }
}

void survey_weigh(const Survey *survey, const Level *level, int count, const double *heights,
                  double *weights)
{
    SCOPED double *along = NEW(double, GUIDES *count);
    for (int g = 0; g < GUIDES; g++)
        if (is_mine(survey, (int)(level->guides[g] - survey->columns),
                    (int)(level - survey->levels)))
            column_weigh(level->guides[g], survey->force, count, heights, along + g * count);
    merge_weights(survey, along, GUIDES * count);
    take_medians(along, count, weights);
}

void survey_weigh_alone(const Survey *survey, const Level *level, int count, const double *heights,
                        double *weights)
{
    SCOPED double *along = NEW(double, GUIDES *count);
    for (int g = 0; g < GUIDES; g++)
        column_weigh(level->guides[g], survey->force, count, heights, along + g * count);
    take_medians(along, count, weights);
}
