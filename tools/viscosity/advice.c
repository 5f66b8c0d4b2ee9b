#include "tools/viscosity/advice.h"

#include <inttypes.h>
#include <stdio.h>

// Every ball cuts elements, so it gets a line of progress. A thin
// layer can change the flow altogether, so it draws a warning: unless it is less than this share of
// all the jumps, like the place where two large bodies all but touch.
static const double NOTABLE_SHARE = 0.02;

static void advise_on_cuts(const Resolution *resolution, Report *report)
{
    report_integer(report, "cut_elements", resolution->cut_elements);
    if (resolution->cut_elements == 0)
        return;
    const double *at = resolution->jump_place.c;
    report_open_object(report, "largest_cut");
    report_number(report, "factor", resolution->jump);
    report_numbers(report, "position", at, 3);
    report_close(report);
    progress("under-resolved: jumps cut %" PRId64 " elements, by up to a factor of %.3g at (%.4g, "
             "%.4g, %.4g), so the error will only halve per level. Fit the mesh to them, or refine "
             "it there with agca-meshgen refine; agca-solve --estimate-error tells the error",
             resolution->cut_elements, resolution->jump, at[0], at[1], at[2]);
}

static void advise_on_layer(const Resolution *resolution, int level, Report *report)
{
    if (resolution->thin_soundings == 0)
        return;
    const Layer *layer = &resolution->thinnest;
    const double *at = layer->place.c;
    const double share = (double)resolution->thin_soundings / (double)resolution->soundings;
    const int enough = level + (int)ceil(log2(THIN_SHARE * layer->spacing / layer->thickness));
    report_open_object(report, "thin_layer");
    report_bool(report, "stiff", layer->stiff);
    report_number(report, "thickness", layer->thickness);
    report_number(report, "pressure_spacing", layer->spacing);
    report_numbers(report, "position", at, 3);
    report_number(report, "share", share);
    report_integer(report, "level_needed", enough);
    report_close(report);

    char raise[32] = "";
    if (enough <= MAX_LEVEL)
        snprintf(raise, sizeof raise, "use --level %d, ", enough);
    (share >= NOTABLE_SHARE ? progress_warning : progress)(
        "under-resolved: a %s layer at (%.4g, %.4g, %.4g) is %.3g thick, thinner than a pressure "
        "element of %.3g. The flow may be far off, and the solve slow; %srefine the mesh there, or "
        "thicken the layer",
        layer->stiff ? "stiff" : "soft", at[0], at[1], at[2], layer->thickness, layer->spacing,
        raise);
}

void advise_on_resolution(const Resolution *resolution, int level, Report *report)
{
    report_bool(report, "under_resolved",
                resolution->cut_elements > 0 || resolution->thin_soundings > 0);
    advise_on_cuts(resolution, report);
    advise_on_layer(resolution, level, report);
}
