#include "tools/extract/spectrum.h"

#include "tools/extract/tsv.h"

// A degree counts as resolved if a wall has this many nodes for each coefficient up to it.
enum { NODES_PER_COEFFICIENT = 16, MOST_BY_DEFAULT = 32 };

void spectrum_warn_if_open(const Topography *topography, const Sides *sides, const char *name)
{
    int open = 0;
    for (int s = 0; s < sides->count; s++)
        open += topography_of(topography, sides->sides[s])->is_open;
    if (open > 0)
        progress_warning("%sthe boundary '%s' bears no stress of the flow, and so shows no dynamic "
                         "topography; for that, solve with a free-slip wall",
                         open < sides->count ? "part of " : "", name);
}

static void warn_of_open_spheres(const Topography *topography)
{
    static const char *const NAMES[2] = {[TOP] = "outer", [BOTTOM] = "inner"};
    const Sides *boundary = topography->boundary;
    for (int w = 0; w < 2; w++) {
        Sides sphere = {boundary->mesh, .sides = NEW(int, boundary->count)};
        for (int s = 0; s < boundary->count; s++)
            if (topography->sides[s].which == w)
                sphere.sides[sphere.count++] = boundary->sides[s];
        spectrum_warn_if_open(topography, &sphere, NAMES[w]);
        memory_free(sphere.sides);
    }
}

static Status choose_degree(const Topography *topography, int level, int wanted, int *degree)
{
    int counts[UPRIGHT + 1] = {0};
    for (int s = 0; s < topography->boundary->count; s++)
        counts[topography->sides[s].which]++;
    // Without an upper wall there is no geoid, which spectra_create() says.
    const int sides = counts[TOP] ? counts[TOP] : topography->boundary->count;
    const double nodes = ldexp(sides, 2 * level - 1) + 2;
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

Status spectrum_compute(const Solution *solution, const Topography *topography,
                        const SpectrumOptions *options, Spectra **spectra)
{
    int degree = 0;
    TRY(choose_degree(topography, solution->level, options->degree, &degree));
    progress("expanding to degree %d, %s self-gravitation", degree,
             options->self_gravitation ? "with" : "without");
    TRY(spectra_create(solution, topography, degree, options->self_gravitation, spectra));
    warn_of_open_spheres(topography);
    return STATUS_OK;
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
