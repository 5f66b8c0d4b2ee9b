#include "formats/input/table.h"

#include "formats/input/decode.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

void table_destroy(Table *table)
{
    if (table)
        memory_free(table->storage);
    memory_free(table);
}

// If the line is a comment, strips the marker. A spreadsheet may have put a quote before it.
static bool strip_comment_marker(Span *line)
{
    Span text = span_trim(*line);
    text.start += text.start < text.end && *text.start == '"';
    const char *marker = text.start;
    while (text.start < text.end && strchr("#%!/", *text.start))
        text.start++;
    if (text.start == marker || field_is_spreadsheet_error((Span){marker, text.end}))
        return false;
    *line = text;
    return true;
}

// A row with a slip of the pen must not pass for a header, so any number makes a line a row.
static bool is_row(const Fields *fields)
{
    double value = 0;
    for (int f = 0; f < MIN(fields->count, MAX_COLUMNS); f++)
        if (number_parse(fields->field[f], &value) ||
            (f == 0 && field_looks_numeric(fields->field[f])))
            return true;
    return false;
}

static Span without_unit(Span name)
{
    for (const char *at = name.start; at < name.end; at++)
        if (*at == '(' || *at == '[')
            return span_trim((Span){name.start, at});
    return name;
}

// Keeps a line as a header if it has a name for each column.
static void try_header(Table *table, Span line)
{
    Fields *names = &table->headers[table->header_count];
    const char separator = fields_guess_separator(line, true);
    fields_split(line, separator, names);
    if (names->count > MAX_COLUMNS || is_row(names))
        return;
    int count = 0;
    for (int f = 0; f < names->count; f++) {
        const Span name = without_unit(names->field[f]);
        if (span_length(name) > 0 || separator != ' ')
            names->field[count++] = name;
    }
    names->count = count;
    table->header_count += count == table->column_count;
}

// What precedes the first row.
typedef struct {
    Span comment; // one that starts with "Columns:", or else the last
    bool comment_names_columns;
    Span lines[MAX_HEADERS - 1]; // the latest first
} Preamble;

static void note_comment(Table *table, Preamble *preamble, Span comment)
{
    const char *points = span_find(comment, "POINTS:"), *columns = span_find(comment, "Columns:");
    // ASPECT's own files also mention the keyword in prose, where no count follows it.
    if (points && !table->points.line) {
        const Span counts = span_trim((Span){points + strlen("POINTS:"), comment.end});
        if (span_length(counts) > 0 && (is_digit(*counts.start) || strchr(",;", *counts.start)))
            table->points = (Sighting){counts, table->line};
    }
    if (columns)
        comment.start = columns + strlen("Columns:");
    if (columns || (!points && !preamble->comment_names_columns))
        preamble->comment = comment;
    preamble->comment_names_columns |= columns != NULL;
}

static Status find_first_row(Table *table, Preamble *preamble)
{
    while (table->rest.start < table->rest.end) {
        Span line = span_take_line(&table->rest);
        table->line++;
        if (strip_comment_marker(&line)) {
            note_comment(table, preamble, line);
            continue;
        }
        table->separator = fields_guess_separator(line, false);
        fields_split(line, table->separator, &table->row);
        if (is_row(&table->row))
            return STATUS_OK;
        if (table->row.count > 0) {
            memmove(preamble->lines + 1, preamble->lines, sizeof preamble->lines - sizeof line);
            preamble->lines[0] = line;
        }
    }
    return FAIL(STATUS_BAD_INPUT, "there are no rows of numbers");
}

Status table_open(const Source *source, Table **opened)
{
    Table *table = *opened = NEW(Table, 1);
    TRY(decode_text(source, &table->storage, &table->rest));
    Preamble preamble = {0};
    TRY(find_first_row(table, &preamble));
    table->column_count = table->row.count;
    REQUIRE(table->column_count <= MAX_COLUMNS, "line %ld has more than %d columns", table->line,
            MAX_COLUMNS);
    for (int l = 0; l < LENGTH(preamble.lines) && preamble.lines[l].start; l++)
        try_header(table, preamble.lines[l]);
    if (table->header_count == 0 && preamble.comment.start)
        try_header(table, preamble.comment);
    return STATUS_OK;
}

Status table_advance(Table *table)
{
    const long previous = table->line;
    while (table->rest.start < table->rest.end) {
        Span line = span_take_line(&table->rest);
        table->line++;
        if (strip_comment_marker(&line))
            continue;
        fields_split(line, table->separator, &table->row);
        if (table->row.count == 0)
            continue;
        REQUIRE(
            table->row.count == table->column_count,
            "line %ld ('%.*s') has %s columns than the %d of line %ld; a comment must start with #",
            table->line, QUOTED(line), table->row.count < table->column_count ? "fewer" : "more",
            table->column_count, previous);
        return STATUS_OK;
    }
    table->at_end = true;
    return number_check_marks(&table->marks, table->separator == ';');
}

Status table_number(Table *table, int column, double *value)
{
    const Span cell = table->row.field[column];
    REQUIRE(span_length(cell) > 0, "line %ld: column %d is empty", table->line, column + 1);
    return number_read(cell, table->line, &table->marks, value);
}

Status table_coordinate(Table *table, int column, double *value)
{
    TRY(table_number(table, column, value));
    REQUIRE(isfinite(*value), "line %ld: the coordinate '%.*s' is not finite", table->line,
            QUOTED(table->row.field[column]));
    return STATUS_OK;
}

int table_find_column(const Table *table, const char *name)
{
    const Span wanted = without_unit((Span){name, name + strlen(name)});
    for (int h = 0; h < table->header_count; h++)
        for (int column = 0; column < table->column_count; column++) {
            const Span found = table->headers[h].field[column];
            if (span_length(found) == span_length(wanted) &&
                !strncasecmp(found.start, wanted.start, span_length(wanted)))
                return column;
        }
    return NO_COLUMN;
}

bool table_find_xyz(const Table *table, int columns[3])
{
    const int found[3] = {table_find_column(table, "x"), table_find_column(table, "y"),
                          table_find_column(table, "z")};
    if (found[0] == NO_COLUMN || found[1] == NO_COLUMN || found[2] == NO_COLUMN)
        return false;
    memcpy(columns, found, sizeof found);
    return true;
}

void table_list_columns(const Table *table, char *text, size_t size)
{
    if (table->header_count == 0) {
        snprintf(text, size, "1 to %d, without names", table->column_count);
        return;
    }
    size_t length = 0;
    for (int column = 0; column < table->column_count && length < size; column++)
        length += (size_t)snprintf(text + length, size - length, "%s%d (%.*s)", column ? ", " : "",
                                   column + 1, QUOTED(table->headers[0].field[column]));
}
