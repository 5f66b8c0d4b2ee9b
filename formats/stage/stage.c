#include "formats/stage/stage.h"

const char *const STAGE_NAMES[STAGE_COUNT] = {"mesh", "viscosity", "marks", "operators",
                                              "solution"};
const char *const STAGE_TOOLS[STAGE_COUNT] = {"agca-meshgen", "agca-viscosity", "agca-classify",
                                              "agca-coarsen", "agca-solve"};
