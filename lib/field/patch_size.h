// How large a patch may be, and so how many a mesh needs at least. The stages ask this too, and
// must not load the solver's libraries for it.
#pragma once

#include "base/status.h"

int patch_least_depth(int level);
// Refuses a level that no solve could take, on any number of ranks.
Status patch_check_level(double macros, int level);
