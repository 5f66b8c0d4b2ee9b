// The stages of the pipeline. Each has a group of its name in a stage file; see stage.md.
#pragma once

// A file has the lowest version that describes it, so that older releases read what they can.
enum { FORMAT_FLAT = 1, FORMAT_CURVED = 2, FORMAT_UP = 3, FORMAT_VERSION = FORMAT_UP };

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
