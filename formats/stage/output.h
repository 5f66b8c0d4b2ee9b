// Where a stage file goes, and what it says about its origin. One output may be written repeatedly:
// each complete file replaces the one before.
#pragma once

#include "formats/stage/chain.h"

// All borrowed.
typedef struct {
    const char *path; // "-" is standard output
    const char *tool, *command;
    const Chain *input; // NULL for a mesh
} Output;

// Collective. Finds out before the work whether the output can be written.
Status output_check(const Output *output);
