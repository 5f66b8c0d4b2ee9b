// The stages of the pipeline. Each has a group of its name in a stage file; see stage.md.
#pragma once

enum { FORMAT_VERSION = 1 };

typedef enum {
    STAGE_NONE = -1,
    STAGE_MESH,
    STAGE_VISCOSITY,
    STAGE_MARKS,
    STAGE_OPERATORS,
    STAGE_SOLUTION,
    STAGE_COUNT,
} Stage;

extern const char *const STAGE_NAMES[STAGE_COUNT];
// The tool that makes each stage.
extern const char *const STAGE_TOOLS[STAGE_COUNT];
