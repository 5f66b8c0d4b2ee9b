// Cuts one line of a table into its fields.
#pragma once

#include "formats/input/text/span.h"

enum { MAX_COLUMNS = 256 };

typedef struct {
    int count;               // without empty fields at the end; MAX_COLUMNS + 1 for "too many"
    int width;               // with them, up to MAX_COLUMNS
    Span field[MAX_COLUMNS]; // without their quotes and the blanks around them
} Fields;

// Any run of blanks that is more than one space. It aligns columns whose text has spaces in it.
enum { GAPS = '\v' };

typedef struct {
    char separator; // ';', '|', ',', a tab, GAPS, or ' ' for any run of blanks
    // A '#' outside quotes ends the line. With this, not where it may be text, as in "Site #1".
    bool hash_in_labels;
} Cut;

void fields_split(Span line, Cut cut, Fields *fields);
// The separator that a line of names seems to use.
char fields_guess_separator(Span line);
// Whether a line holds data and not names, and then how to cut it. Tabs count as blanks.
bool fields_find_row(Span line, Cut *cut);

// Whether text starts with a spreadsheet's error, such as #N/A or #DIV/0!, which is no comment.
bool field_is_spreadsheet_error(Span text);
// Whether a field starts as a number does, though it may go on differently.
bool field_looks_numeric(Span field);
bool field_has_blank(Span field);
// How many of the words between a field's blanks are numbers.
int field_count_numbers(Span field);
int fields_count_numbers(const Fields *fields);
// Whether fields are data and not names. A row with a slip of the pen must not pass for a header,
// so any number makes it one.
bool fields_are_row(const Fields *fields);
