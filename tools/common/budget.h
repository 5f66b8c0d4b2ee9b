// How much memory a rank may use, so that a tool can refuse work before it runs out.
#pragma once

#include "base/status.h"

// Collective. The frame calls it once.
void budget_start(void);

// The memory that this rank can count on: the least of its limits, and its share of its machine's
// or control group's memory.
double tool_memory_available(void);
// Collective. Refuses work that needs more `bytes` on this rank than it can have. The message
// starts with `what`.
Status tool_require_memory(double bytes, const char *what);
