// A table of numbers, read row by row. ../README.md lists the forms that it may take.
#pragma once

#include "formats/input/text/header.h"
#include "formats/input/text/number.h"
#include "formats/input/text/source.h"

typedef struct {
    int column_count;
    bool at_end;
    long line; // of the current row
    Fields row;
    Header header;
    Sighting points; // what follows "POINTS:" in a comment before the first row

    const Source *source;
    char *storage;
    Span rest;
    Cut cut;
    Sighting doubtful;   // the first comment that has the cells of a row
    long doubtful_count; // of all such comments
    bool first_is_read;  // whether the first column has been asked for as a number
    DecimalMarks marks;
} Table;

// Reads up to the first row, which must exist. The table borrows the source. Destroy it also after
// a failure.
Status table_open(const Source *source, Table **table);
void table_destroy(Table *table);
DEFINE_OWNED(table, Table)

// Moves to the next row, or sets `at_end`.
Status table_advance(Table *table);
// A cell of the current row. Cells that nobody asks for may hold anything.
Status table_number(Table *table, int column, double *value);
// The same for a cell that must be finite.
Status table_coordinate(Table *table, int column, double *value);
