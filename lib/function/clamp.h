// Lower and upper bounds on a function.
#pragma once

#include "function/function.h"

// Takes `inner` over. A bound may be infinite. NaN stays NaN, so that a clamp hides no mistake.
Function *function_clamp(Function *inner, double low, double high);
