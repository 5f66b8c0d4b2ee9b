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

// These two are for rank 0 alone. The size of a file whose own stage takes `own_bytes`, with the
// stages that it embeds; and whether there is room for that, as in draft_check_room().
double output_size(const Output *output, Stage stage, double own_bytes);
Status output_check_room(const Output *output, double bytes, bool repeatedly);
