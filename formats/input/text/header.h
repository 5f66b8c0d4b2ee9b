// The names of a table's columns, from the lines before its first row.
#pragma once

#include "formats/input/text/axes.h"
#include "formats/input/text/fields.h"

enum { MAX_TITLE_LINES = 3 };

// What precedes the first row. Each list has the latest line first, and NULL where there is none.
typedef struct {
    Span lines[MAX_TITLE_LINES];
    Span comments[2]; // those with a letter in them
    Span columns;     // what follows "Columns:" in a comment
} Preamble;

void preamble_add_line(Preamble *preamble, Span line);
void preamble_add_comment(Preamble *preamble, Span comment);

// The lines that have a name for each column. A title or a row of units may be among them, so names
// are looked up in all.
typedef struct {
    int column_count, count;
    char separator;
    bool is_comment; // so it may be mere prose
    Fields lines[MAX_TITLE_LINES + 2];
    Span stray; // if there are none, the line that came nearest
} Header;

// `separator` is that of the rows.
void header_read(const Preamble *preamble, char separator, int column_count, Header *header);
// Whether a line has a name for each column, though they need not be separated as the rows are.
bool header_split(Span line, char separator, int column_count, Fields *names);
// Whether a line names a coordinate, and whether it is rather one of units.
bool header_names_coordinate(const Fields *line);
bool header_holds_units(const Fields *line);

// The column with that name, whatever its case and its unit, or NO_COLUMN.
int header_find(const Header *header, const char *name);
AxisName header_axis_name(const Header *header, int column);

// For messages: "1 (depth), 2 (density)".
typedef struct {
    char text[1024];
} ColumnsText;
ColumnsText header_list(const Header *header);
