// Tells the user where the viscosity is under-resolved, and what helps.
#pragma once

#include "coefficient/resolution.h"
#include "tools/common/tool.h"

// Adds the same to the report.
void advise_on_resolution(const Resolution *resolution, int level, Report *report);
