// The centres of sinkers: a table with x, y and z on each line. See ../README.md.
#pragma once

#include "base/vec3.h"
#include "formats/input/text/source.h"

enum { MAX_CENTRES = 100000 };

// The caller frees the centres.
Status centres_parse(const Source *source, Vec3 **centres, int *count);
