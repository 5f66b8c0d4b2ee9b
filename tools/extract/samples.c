#include "tools/extract/samples.h"

#include "base/parallel.h"
#include "geometry/map.h"
#include "tools/extract/tsv.h"

#include <inttypes.h>

enum { ROWS_PER_ROUND = 8192 };

// A table has some of these, in this order.
typedef enum {
    COORDINATES,
    VELOCITY = COORDINATES + 3,
    PRESSURE = VELOCITY + 3,
    VISCOSITY,
    NORMAL_STRESS,
    TOPOGRAPHY,
    GEOID,
    DISTANCE,
    COLUMNS
} Column;

static const char *const NAMES[COLUMNS] = {
    "x",          "y",     "z",       "ux", "uy", "uz", "pressure", "viscosity", "normal_stress",
    "topography", "geoid", "distance"};
static const char *const GEOGRAPHIC_NAMES[PRESSURE] = {"lon",  "lat",   "depth",
                                                       "east", "north", "up"};

typedef double Row[COLUMNS];

typedef struct {
    Sites *sites;
    const Sources *sources;
    Harmonics *harmonics; // with spectra
    int64_t rows, outside;
    Vec3 first_outside;
    Row least, most;
} Sampling;

static bool has_column(const Sampling *sampling, Column column)
{
    switch (column) {
    case PRESSURE:
    case VISCOSITY:
        return !sampling->sites->wall;
    case NORMAL_STRESS:
        return sampling->sites->wall;
    case TOPOGRAPHY:
        return sampling->sources->topography;
    case GEOID:
        return sampling->sources->spectra;
    case DISTANCE:
        return sampling->sites->on_line;
    default:
        return true;
    }
}

static void sample_wall(const Sampling *sampling, const Site *site, Row row)
{
    const Sources *from = sampling->sources;
    const WallNode wall = prober_on_wall(from->solution, site->location, site->face);
    row[NORMAL_STRESS] = wall.stress;
    if (!from->topography)
        return;
    const SideTopography *side =
        topography_of(from->topography, 4 * site->location.macro + site->face);
    row[TOPOGRAPHY] = topography_height(from->topography, side, wall);
    if (!from->spectra)
        return;
    harmonics_evaluate(sampling->harmonics, site->position);
    row[TOPOGRAPHY] += harmonics_combine(sampling->harmonics, from->spectra->rise[side->which]);
    row[GEOID] = harmonics_combine(sampling->harmonics, from->spectra->geoid);
}

// One rank fills the row, and the others leave it zero.
static void sample(Sampling *sampling, const Site *site, Row row)
{
    const Prober *solution = sampling->sources->solution;
    const bool outside = site->location.macro == OUTSIDE;
    if (outside && sampling->outside++ == 0)
        sampling->first_outside = site->coordinates;
    const bool mine = outside ? parallel_rank() == 0 : prober_has(solution, site->location);
    for (int c = 0; c < COLUMNS; c++)
        row[c] = mine ? NAN : 0;
    if (!mine)
        return;
    *(Vec3 *)&row[COORDINATES] = site->coordinates;
    row[DISTANCE] = site->distance;
    if (outside)
        return;
    const Sample values = prober_at(solution, site->location);
    *(Vec3 *)&row[VELOCITY] = sites_components(sampling->sites, site, values.velocity);
    row[PRESSURE] = values.pressure;
    row[VISCOSITY] = values.viscosity;
    if (sampling->sites->wall)
        sample_wall(sampling, site, row);
}

// A report is about all rows, so for one the sampling goes on when the table's reader has left.
static void write_rows(Sampling *sampling, const Column *columns, int column_count, bool reported,
                       Tsv *tsv)
{
    SCOPED Row *rows = NEW(Row, ROWS_PER_ROUND);
    for (int count = ROWS_PER_ROUND; count == ROWS_PER_ROUND; sampling->rows += count) {
        const TsvState state = tsv_state(tsv);
        if (state == TSV_FAILED || (state == TSV_READER_LEFT && !reported))
            return;
        Site site;
        for (count = 0; count < ROWS_PER_ROUND && sampling->sites->next(sampling->sites, &site);
             count++)
            sample(sampling, &site, rows[count]);
        parallel_reduce(rows, count * COLUMNS, MPI_DOUBLE, MPI_SUM);
        for (int r = 0; r < count; r++) {
            Row shown;
            for (int c = 0; c < column_count; c++) {
                shown[c] = rows[r][columns[c]];
                sampling->least[c] = fmin(sampling->least[c], shown[c]);
                sampling->most[c] = fmax(sampling->most[c], shown[c]);
            }
            tsv_row(tsv, shown);
        }
    }
}

static const char *outside_hint(const Sites *sites)
{
    return sites->spherical && !mesh_is_curved(sites->mesh)
               ? "; its faces are flat, and lie inside their spheres"
               : "";
}

static void summarise(const Sampling *sampling, const Column *columns, const char *const *names,
                      int count)
{
    const double *first = sampling->first_outside.c;
    if (sampling->outside > 0)
        progress_warning("%" PRId64 " of %" PRId64 " points get NaN, since they lie outside the "
                         "mesh, such as (%g, %g, %g)%s",
                         sampling->outside, sampling->rows, first[0], first[1], first[2],
                         outside_hint(sampling->sites));
    for (int c = 0; c < count; c++)
        if (columns[c] == TOPOGRAPHY || columns[c] == GEOID)
            progress("the %s ranges from %.4g to %.4g", names[c], sampling->least[c],
                     sampling->most[c]);
    progress("wrote %" PRId64 " row%s", sampling->rows, sampling->rows == 1 ? "" : "s");
}

Status samples_write(const Job *job, Sites *sites, const Sources *sources)
{
    Site first = {0};
    REQUIRE(sites_any_inside(sites, &first),
            "every point lies outside the mesh, such as (%g, %g, %g)%s", first.coordinates.c[0],
            first.coordinates.c[1], first.coordinates.c[2], outside_hint(sites));
    OWNED(harmonics)
    Harmonics *harmonics = sources->spectra ? harmonics_create(sources->spectra->degree) : NULL;
    Sampling sampling = {sites, sources, .harmonics = harmonics};
    Column columns[COLUMNS];
    const char *names[COLUMNS];
    int count = 0;
    for (Column c = 0; c < COLUMNS; c++)
        if (has_column(&sampling, c)) {
            sampling.least[count] = sampling.most[count] = NAN;
            names[count] = sites->geographic && c < PRESSURE ? GEOGRAPHIC_NAMES[c] : NAMES[c];
            columns[count++] = c;
        }

    OWNED(tsv) Tsv *tsv = tsv_begin(job->output.path, names, count, sources->converged);
    write_rows(&sampling, columns, count, job->json_path, tsv);
    TRY(tsv_finish(tsv));
    if (tsv_state(tsv) != TSV_READER_LEFT)
        summarise(&sampling, columns, names, count);

    report_integer(job->report, "rows", sampling.rows);
    report_integer(job->report, "outside", sampling.outside);
    report_open_object(job->report, "ranges");
    for (int c = 0; c < count; c++)
        report_numbers(job->report, names[c], (double[]){sampling.least[c], sampling.most[c]}, 2);
    report_close(job->report);
    return STATUS_OK;
}
