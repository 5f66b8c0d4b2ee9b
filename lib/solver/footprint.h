#pragma once
#include "solver/plan.h"
#define FOOTPRINT_MARGIN 1.05
typedef struct {
    double total;
} Footprint;
static inline Footprint footprint_predict(const ProblemSize *size, const Settings *settings)
{
    return (Footprint){0};
}
