#include "tools/solve/results.h"

#include "base/parallel.h"
#include "field/sample.h"
#include "operator/mass.h"
#include "stokes/quadrature.h"
#include "tools/common/formulas.h"

static struct {
    TextList probes;
    const char *exact;
} settings;

Option results_options[] = {
    {"--probe", "X,Y,Z", "report the velocity and pressure at a point; may be repeated",
     .texts = &settings.probes},
    {"--exact", "UX,UY,UZ,P", "report the L2 errors against these formulas",
     .text = &settings.exact},
    {0},
};

Status results_parse(Results **results)
{
    *results = NEW(Results, 1);
    for (size_t p = 0; p < settings.probes.count; p++) {
        Probe probe = {0};
        TRY(options_parse_reals("--probe", settings.probes.items[p], 3, probe.point.c));
        LIST_PUSH((*results)->probes, probe);
    }
    return settings.exact ? formulas_parse("--exact", settings.exact, 4, (*results)->exact)
                          : STATUS_OK;
}

Status results_locate(Results *results, const Mesh *mesh)
{
    OWNED(locator) Locator *locator = results->probes.count ? locator_create(mesh, NULL) : NULL;
    for (size_t p = 0; p < results->probes.count; p++) {
        Probe *probe = &results->probes.items[p];
        probe->location = locator_find(locator, probe->point);
        REQUIRE(probe->location.macro != OUTSIDE, "--probe %s lies outside the mesh%s",
                settings.probes.items[p], mesh_is_curved(mesh) ? "" : ", whose faces are flat");
    }
    return STATUS_OK;
}

void results_destroy(Results *results)
{
    if (!results)
        return;
    memory_free(results->probes.items);
    for (int c = 0; c < 4; c++)
        function_destroy(results->exact[c]);
    memory_free(results);
}

// Where the pressure has an arbitrary constant, so may the exact one.
static void report_errors(const Results *results, const Stokes *stokes, const Flow *flow,
                          Report *report)
{
    const double volume = pow(stokes->velocity->domain->length, 3);
    double velocity = 0;
    for (int c = 0; c < 3; c++)
        velocity += quadrature_squared_error(results->exact[c], flow->velocity, c, NULL, NULL);
    const double pressure = quadrature_squared_error(results->exact[3], flow->pressure, 0,
                                                     stokes->background, stokes->pressure_modes);
    const double errors[2] = {sqrt(volume * velocity), sqrt(volume * pressure)};
    if (!isfinite(velocity + pressure))
        progress_warning("--exact is not finite everywhere in the mesh");
    report_number(report, "velocity_error", errors[0]);
    report_number(report, "pressure_error", errors[1]);
    progress("L2 errors: velocity %.6g, pressure %.6g", errors[0], errors[1]);
}

// In the solver's units, where it is 1 unless the mesh is curved.
static double volume_of_elements(const Layout *layout)
{
    SCOPED_FIELD Field mass = mass_lumped(layout);
    double volume = 0;
    FOR_EACH_NODE (layout, patch, p)
        volume += field_get(mass, layout_copy(layout, patch, p), 0);
    return parallel_sum(volume);
}

static double root_mean_square(Field x)
{
    return sqrt(mass_norm_squared(x) / volume_of_elements(x.layout));
}

Measures results_measure(const Results *results, const Stokes *stokes, const Flow *flow)
{
    const Measures measures = {root_mean_square(flow->velocity), root_mean_square(flow->pressure),
                               flow->work, (int)results->probes.count,
                               NEW(double[4], results->probes.count)};
    // Between the nodes, the background's own pressure is better than its interpolant.
    SCOPED_FIELD Field dynamic = stokes_dynamic_pressure(stokes, flow);
    for (int p = 0; p < measures.probe_count; p++) {
        const Probe *probe = &results->probes.items[p];
        double *values = measures.probes[p];
        sample_at(flow->velocity, probe->location, values);
        sample_at(dynamic, probe->location, values + 3);
        values[3] += background_pressure(stokes->background, probe->location.macro, probe->point);
    }
    return measures;
}

void measures_release(Measures *measures)
{
    memory_free(TAKE(measures->probes));
}

void measures_report(const Measures *measures, Report *report)
{
    report_number(report, "velocity_rms", measures->velocity_rms);
    report_number(report, "pressure_rms", measures->pressure_rms);
    report_number(report, "work", measures->work);
    report_open_array(report, "probes");
    for (int p = 0; p < measures->probe_count; p++)
        report_numbers(report, NULL, measures->probes[p], 4);
    report_close(report);
}

Measures results_report(const Results *results, const Stokes *stokes, const Flow *flow,
                        Report *report)
{
    const Measures measures = results_measure(results, stokes, flow);
    measures_report(&measures, report);
    progress("rms velocity %.7g, rms pressure %.7g, work %.7g", measures.velocity_rms,
             measures.pressure_rms, measures.work);
    for (int p = 0; p < measures.probe_count; p++) {
        const double *values = measures.probes[p];
        progress("at (%s): velocity (%.7g, %.7g, %.7g), pressure %.7g", settings.probes.items[p],
                 values[0], values[1], values[2], values[3]);
    }
    if (results->exact[0]) {
        SCOPED_FIELD Field dynamic = stokes_dynamic_pressure(stokes, flow);
        report_errors(results, stokes, &(Flow){flow->velocity, dynamic, flow->work}, report);
    }
    return measures;
}
