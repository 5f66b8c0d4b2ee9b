// The background's weight w(h) in one part of the mesh, fitted to the guides of a survey.
#pragma once

#include "background/survey.h"
#include "background/transitions.h"

typedef struct {
    Piecewise weight;
    Transitions transitions; // those that stand out among the anomalies
    double to_surface;       // the integral of the weight up to the surface
    double weight_scale, pressure_scale;

    // A level with too much detail for the fit, such as that of a noisy log, is rough. There the
    // pieces only serve the pressure, and the weight is read from the guides at every point.
    bool rough[SURVEY_LEVELS];
    Survey *survey; // NULL if no level is rough
} Layering;

// Collective. Takes over the survey. Returns NULL unless the layering is stronger than
// `least_strength` times the anomalies.
Layering *layering_create(Survey *survey, double least_strength);
void layering_destroy(Layering *layering);
DEFINE_OWNED(layering, Layering)

// The weight at any heights. Where one lies on a jump, the side that is nearer to `actual` counts.
void layering_weigh(const Layering *layering, int count, const double *heights,
                    const double *actual, double *weights);
// The integral of the weight from a height up to the surface.
double layering_pressure(const Layering *layering, double height);
