// What the user is told of the load: its background, and whatever the solve has changed in it.
#pragma once

#include "tools/solve/physics.h"

void load_report(const Physics *physics, const Stokes *stokes, Report *report);
// For a solve that found most of its load to be hydrostatic.
void load_report_hydrostatic(const Physics *physics);
