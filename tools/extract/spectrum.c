#include "tools/extract/spectrum.h"

#include "tools/extract/tsv.h"

// A degree counts as resolved if a wall has this many nodes for each coefficient up to it.
enum { NODES_PER_COEFFICIENT = 16, MOST_BY_DEFAULT = 32 };

static const char *const WALL_NAMES[2] = {[TOP] = "outer", [BOTTOM] = "inner"};

void spectrum_warn_if_open(const Topography *wall, const char *name)
{
    if (wall->is_open)
        progress_warning("the boundary '%s' bears no stress of the flow, and so shows no dynamic "
                         "topography; for that, solve with a free-slip wall",
                         name);
}

static Status choose_degree(const Sides *wall, int level, int wanted, int *degree)
{
    const double nodes = ldexp(wall->count, 2 * level - 1) + 2;
    const int resolved = MAX(2, (int)sqrt(nodes / NODES_PER_COEFFICIENT) - 1);
    *degree = wanted > 0 ? wanted : MIN(resolved, MOST_BY_DEFAULT);
    REQUIRE((*degree + 1) * (*degree + 1) <= nodes,
            "--spectrum %d asks for more coefficients than the %.0f nodes of a wall hold; this "
            "solution resolves degrees up to about %d",
            *degree, nodes, resolved);
    if (*degree > resolved)
        progress_warning("the %.0f nodes of a wall resolve degrees up to about %d only", nodes,
                         resolved);
    return STATUS_OK;
}

Status spectrum_compute(const Solution *solution, const SpectrumOptions *options, Spectra **spectra)
{
    const Mesh *mesh = solution->boundary->mesh;
    int tags[2], degree = 0;
    for (int w = 0; w < 2; w++)
        TRY(mesh_find_tag(mesh, LABEL_BOUNDARY, WALL_NAMES[w], &tags[w]));
    OWNED(sides) Sides *top = sides_create(mesh, tags[TOP]);
    OWNED(sides) Sides *bottom = sides_create(mesh, tags[BOTTOM]);
    Topography walls[2];
    for (int w = 0; w < 2; w++) {
        TRY(topography_find(solution, w == TOP ? top : bottom, WALL_NAMES[w], options->jumps,
                            &walls[w]));
        spectrum_warn_if_open(&walls[w], WALL_NAMES[w]);
    }
    TRY(choose_degree(top, solution->level, options->degree, &degree));
    progress("expanding to degree %d, %s self-gravitation", degree,
             options->self_gravitation ? "with" : "without");
    return spectra_create(solution, walls, degree, options->self_gravitation, spectra);
}

static void report_coefficients(Report *report, const char *key, const Harmonic *coefficients,
                                int degree)
{
    report_open_array(report, key);
    for (int l = 2; l <= degree; l++)
        for (int m = 0; m <= l; m++) {
            const Harmonic h = coefficients[harmonic_index(l, m)];
            report_numbers(report, NULL, (double[]){l, m, h.cos, h.sin}, 4);
        }
    report_close(report);
}

void spectrum_report(const Spectra *spectra, Report *report)
{
    report_integer(report, "degree", spectra->degree);
    report_coefficients(report, "top", spectra->topography[TOP], spectra->degree);
    report_coefficients(report, "bottom", spectra->topography[BOTTOM], spectra->degree);
    report_coefficients(report, "geoid", spectra->geoid, spectra->degree);
}

Status spectrum_write(const Spectra *spectra, const char *path, bool converged)
{
    static const char *const NAMES[] = {"l",          "m",          "top_cos",   "top_sin",
                                        "bottom_cos", "bottom_sin", "geoid_cos", "geoid_sin"};
    OWNED(tsv) Tsv *tsv = tsv_begin(path, NAMES, LENGTH(NAMES), converged);
    for (int l = 2; l <= spectra->degree; l++)
        for (int m = 0; m <= l; m++) {
            const int h = harmonic_index(l, m);
            const Harmonic top = spectra->topography[TOP][h],
                           bottom = spectra->topography[BOTTOM][h];
            tsv_row(tsv, (double[]){l, m, top.cos, top.sin, bottom.cos, bottom.sin,
                                    spectra->geoid[h].cos, spectra->geoid[h].sin});
        }
    return tsv_finish(tsv);
}
