// A vector field that points at the origin, such as a planet's gravity: -pull(x) x / |x|.
#pragma once

#include "function/function.h"

// One component, which is zero at the origin. It takes `pull` over.
Function *function_inward(Function *pull, int axis);
