// What three levels say about each measure, and whether the problem is resolved.
#pragma once

#include "analysis/richardson.h"
#include "tools/solve/results.h"
#include "tools/solve/system.h"

// Both add to the report, and tell the user. The levels go from coarse to fine.
void accuracy_report(const Measures levels[RICHARDSON_LEVELS], const Model *model, Report *report);
void accuracy_report_unknown(const char *reason, Report *report);
