#include "tools/solve/accuracy.h"

#include <stdio.h>

// A probe that almost rests has its error measured against this share of the rms value.
static const double LEAST_SHARE = 0.01;
// Irregular changes below this share of the flow leave the problem resolved. Between the nodes, a
// probe's error never falls quite regularly.
static const double HARMLESS_CHANGE = 0.02;

// The quantities in turn: the three integrals, and then each probe's velocity and pressure.
enum { VELOCITY_RMS, PRESSURE_RMS, WORK, INTEGRALS };

static const char *const KEYS[INTEGRALS] = {"velocity_rms", "pressure_rms", "work"};
static const char *const NAMES[INTEGRALS] = {"rms velocity", "rms pressure", "work"};

typedef struct {
    char name[40];
    bool is_vector, is_pressure;
    Vec3 values[RICHARDSON_LEVELS];
    double typical; // the size of such quantities in this flow
    Extrapolation estimate;
} Quantity;

static Vec3 value_of(const Measures *measures, int q)
{
    if (q < INTEGRALS)
        return (Vec3){
            {(double[]){measures->velocity_rms, measures->pressure_rms, measures->work}[q]}};
    const double *probe = measures->probes[(q - INTEGRALS) / 2];
    return (q - INTEGRALS) % 2 ? (Vec3){{probe[3]}} : (Vec3){{probe[0], probe[1], probe[2]}};
}

static Quantity gather(const Measures levels[RICHARDSON_LEVELS], const Model *model, int q)
{
    const Measures *finest = &levels[RICHARDSON_LEVELS - 1];
    const int of_probes = q - INTEGRALS;
    Quantity quantity = {.is_vector = of_probes >= 0 && of_probes % 2 == 0,
                         .is_pressure = q == PRESSURE_RMS || (of_probes >= 0 && of_probes % 2)};
    if (q < INTEGRALS)
        snprintf(quantity.name, sizeof quantity.name, "%s", NAMES[q]);
    else
        snprintf(quantity.name, sizeof quantity.name, "%s at probe %d",
                 quantity.is_vector ? "velocity" : "pressure", of_probes / 2 + 1);
    for (int l = 0; l < RICHARDSON_LEVELS; l++)
        quantity.values[l] = value_of(&levels[l], q);

    // The stress and the work that the flow would have in the softest material. A flow that the
    // walls drive may have no pressure and no work but rounding.
    const double length = cbrt(mesh_volume(model->mesh)), speed = finest->velocity_rms;
    const double stress = model->viscosity->min * speed / length;
    quantity.typical = q == WORK              ? stress * speed * length * length
                       : quantity.is_pressure ? fmax(finest->pressure_rms, stress)
                                              : speed;
    return quantity;
}

static Extrapolation extrapolate(const Quantity *quantity, double highest_order)
{
    return richardson_extrapolate(quantity->values, LEAST_SHARE * quantity->typical, highest_order);
}

// The pressure does not count: at a jump in viscosity it converges slowly, however good the flow.
static bool is_unresolved(const Quantity *quantity)
{
    const double size = vec3_norm(quantity->values[RICHARDSON_LEVELS - 1]);
    const double change = quantity->estimate.error * fmax(size, LEAST_SHARE * quantity->typical);
    return !quantity->estimate.regular && !quantity->is_pressure &&
           change > HARMLESS_CHANGE * fmax(size, quantity->typical);
}

typedef struct {
    char text[64];
} ValueText;

static ValueText format_value(const Quantity *quantity, Vec3 value, int digits)
{
    ValueText t;
    if (quantity->is_vector)
        snprintf(t.text, sizeof t.text, "(%.*g, %.*g, %.*g)", digits, value.c[0], digits,
                 value.c[1], digits, value.c[2]);
    else
        snprintf(t.text, sizeof t.text, "%.*g", digits, value.c[0]);
    return t;
}

static void print_estimate(const Quantity *quantity)
{
    const Extrapolation *estimate = &quantity->estimate;
    char rest[128] = "irregular, so not extrapolated";
    if (estimate->regular)
        snprintf(rest, sizeof rest, "order %.1f, extrapolated %s", estimate->order,
                 format_value(quantity, estimate->limit, 6).text);
    progress("  %-22s %8.3g %%   %s", quantity->name, 100 * estimate->error,
             estimate->error > 0 ? rest : "the same on all levels");
}

static void warn(const Quantity *quantity, int level)
{
    progress_warning("the problem is not resolved: on levels %d, %d and %d the %s is %s, %s and "
                     "%s, which does not converge regularly. Its error is about %.0f %%, and may "
                     "be more. Raise --level, or fit or refine the mesh at the jumps",
                     level - 2, level - 1, level, quantity->name,
                     format_value(quantity, quantity->values[0], 4).text,
                     format_value(quantity, quantity->values[1], 4).text,
                     format_value(quantity, quantity->values[2], 4).text,
                     100 * quantity->estimate.error);
}

static double error_of(const Quantity *quantity)
{
    return quantity->estimate.error;
}

static double order_of(const Quantity *quantity)
{
    return quantity->estimate.order;
}

static void report_each(Report *report, const char *key, const Quantity *quantities, int count,
                        double (*number)(const Quantity *))
{
    report_open_object(report, key);
    for (int q = 0; q < INTEGRALS; q++)
        report_number(report, KEYS[q], number(&quantities[q]));
    for (int pressure = 0; pressure < 2; pressure++) {
        report_open_array(report, pressure ? "probe_pressures" : "probes");
        for (int q = INTEGRALS + pressure; q < count; q += 2)
            report_number(report, NULL, number(&quantities[q]));
        report_close(report);
    }
    report_close(report);
}

static void report_limits(Report *report, const Quantity *quantities, int count)
{
    report_open_object(report, "extrapolated");
    for (int q = 0; q < INTEGRALS; q++)
        report_number(report, KEYS[q], quantities[q].estimate.limit.c[0]);
    report_open_array(report, "probes");
    for (int q = INTEGRALS; q < count; q += 2) {
        const double *u = quantities[q].estimate.limit.c, *p = quantities[q + 1].estimate.limit.c;
        report_numbers(report, NULL, (double[]){u[0], u[1], u[2], p[0]}, 4);
    }
    report_close(report);
    report_close(report);
}

void accuracy_report(const Measures levels[RICHARDSON_LEVELS], const Model *model, Report *report)
{
    const int count = INTEGRALS + 2 * levels[0].probe_count;
    SCOPED Quantity *quantities = NEW(Quantity, count);
    for (int q = 0; q < count; q++)
        quantities[q] = gather(levels, model, q);
    // Errors of both signs may cancel in one quantity, and feign a high order. The work is the
    // energy of the flow, in which they do not.
    const double highest_order = extrapolate(&quantities[WORK], INFINITY).order;

    progress("estimated errors:");
    const Quantity *worst = NULL;
    for (Quantity *quantity = quantities; quantity < quantities + count; quantity++) {
        quantity->estimate = extrapolate(quantity, highest_order);
        print_estimate(quantity);
        if (is_unresolved(quantity) && (!worst || error_of(quantity) > error_of(worst)))
            worst = quantity;
    }
    if (worst)
        warn(worst, model->viscosity->level);
    report_bool(report, "resolved", !worst);
    report_each(report, "estimated_error", quantities, count, error_of);
    report_each(report, "observed_order", quantities, count, order_of);
    report_limits(report, quantities, count);
}

void accuracy_report_unknown(const char *reason, Report *report)
{
    progress_warning("there is no error estimate, so take the problem as not resolved: %s", reason);
    report_bool(report, "resolved", false);
    report_text(report, "estimate_failure", reason);
}
