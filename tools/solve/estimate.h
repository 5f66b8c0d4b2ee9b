// --estimate-error: solves the same model on the two coarser levels, and compares the results.
#pragma once

#include "tools/solve/results.h"
#include "tools/solve/system.h"

extern Option estimate_options[];

// Refuses a problem that has too few levels, before it is solved.
Status estimate_check_level(int level);

// Collective. Does nothing without the option. It adds to the report and tells the user, also why
// there is no estimate: nothing that goes wrong here takes away from the `finest` measures. Call it
// once the system is released, so that the coarser ones need no memory beside it.
void estimate_error(const System *system, const Results *results, const Measures *finest,
                    bool converged);
