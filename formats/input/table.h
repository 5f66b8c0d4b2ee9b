// A table of numbers, read row by row. README.md in this folder lists the forms that it may take.
#pragma once

#include "formats/input/fields.h"
#include "formats/input/number.h"
#include "formats/input/source.h"

enum { MAX_HEADERS = 4, NO_COLUMN = -1 };

typedef struct {
    int column_count;
    bool at_end;
    long line; // of the current row
    Fields row;
    Sighting points; // what follows "POINTS:" in a comment before the first row

    char *storage;
    Span rest;
    char separator;
    DecimalMarks marks;
    // The lines that may name the columns, the last first. A title or a row of units may be among
    // them, so names are looked up in all.
    int header_count;
    Fields headers[MAX_HEADERS];
} Table;

// Reads up to the first row, which must exist. Destroy the table also after a failure.
Status table_open(const Source *source, Table **table);
void table_destroy(Table *table);
DEFINE_OWNED(table, Table)

// Moves to the next row, or sets `at_end`.
Status table_advance(Table *table);
// A cell of the current row. Cells that nobody asks for may hold anything.
Status table_number(Table *table, int column, double *value);
// The same for a cell that must be finite.
Status table_coordinate(Table *table, int column, double *value);

// The column with that name, whatever its case and its unit in brackets, or NO_COLUMN.
int table_find_column(const Table *table, const char *name);
// Sets `columns` and returns true if there are columns named x, y and z.
bool table_find_xyz(const Table *table, int columns[3]);
// Lists the columns for a message: "1 (depth), 2 (density)".
void table_list_columns(const Table *table, char *text, size_t size);
