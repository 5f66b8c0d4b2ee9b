// Real numbers as programs and people write them, read in the same way under any locale.
#pragma once

#include "base/status.h"
#include "formats/input/text/span.h"

// Reads 1.5e21, 1,5e21, Fortran's 1.5D+21 and 1.5+100, nan and inf. Returns false for all else.
bool number_parse(Span text, double *value);

typedef struct {
    Span text;
    long line; // 0 if there was none
} Sighting;

// A file's first number with each decimal mark. Whether "1,500" is 1.5 shows only from the others.
typedef struct {
    Sighting sure, doubtful; // a doubtful mark could also be grouping thousands
} MarkUse;

typedef struct {
    MarkUse point, comma;
} DecimalMarks;

// Reads a number of a file, or says which line holds something else.
Status number_read(Span text, long line, DecimalMarks *marks, double *value);
// After the last number: refuses a file in which a comma or a point may be grouping thousands.
// Points are above suspicion, unless the file hints at a locale with decimal commas.
Status number_check_marks(const DecimalMarks *marks, bool suspect_points);
