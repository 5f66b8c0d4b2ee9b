// The formulas that a user types as an option's value.
#pragma once

#include "base/status.h"
#include "function/function.h"

// Parses exactly `count` formulas between commas. An error names `option`. The caller destroys each
// function, and on failure there are none.
Status formulas_parse(const char *option, const char *text, int count, Function *functions[]);
