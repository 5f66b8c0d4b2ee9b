#include "formats/input/table.h"

#include "formats/input/decode.h"

#include <math.h>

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

static void note_comment(Table *table, Preamble *preamble, Span comment)
{
    const char *points = span_find(comment, "POINTS:");
    // ASPECT's own files also mention the keyword in prose, where no count follows it.
    if (points && !table->points.line) {
        const Span counts = span_trim((Span){points + strlen("POINTS:"), comment.end});
        if (span_length(counts) > 0 && (is_digit(*counts.start) || strchr(",;", *counts.start)))
            table->points = (Sighting){counts, table->line};
    }
    if (!points || span_find(comment, "Columns:"))
        preamble_add_comment(preamble, comment);
}

static Status find_first_row(Table *table, Preamble *preamble, Span *line)
{
    while (table->rest.start < table->rest.end) {
        *line = span_take_line(&table->rest);
        table->line++;
        if (strip_comment_marker(line)) {
            note_comment(table, preamble, *line);
            continue;
        }
        table->separator = fields_guess_separator(*line, false);
        fields_split(*line, table->separator, &table->row);
        if (fields_are_row(&table->row))
            return STATUS_OK;
        if (table->row.count > 0)
            preamble_add_line(preamble, *line);
    }
    return FAIL(STATUS_BAD_INPUT, "there are no rows of numbers");
}

// The most numbers in one of the current row's cells that have a blank in them.
static int numbers_in_labels(const Table *table)
{
    int most = 0;
    for (int c = 0; c < MIN(table->row.count, MAX_COLUMNS); c++)
        if (field_has_blank(table->row.field[c]))
            most = MAX(most, field_count_numbers(table->row.field[c]));
    return most;
}

// Returns whether there is a header for the first row, if it is cut at `separator`. Only a header
// shows that empty cells at the row's end are columns.
static bool cut_first_row(Table *table, const Preamble *preamble, Span line, char separator)
{
    table->separator = separator;
    fields_split(line, separator, &table->row);
    const int most = separator == ' ' || separator == GAPS ? 0 : table->row.width;
    for (int count = table->row.count; count == table->row.count || count <= most; count++) {
        header_read(preamble, table->column_count = count, &table->header);
        if (table->header.count > 0)
            return true;
    }
    header_read(preamble, table->column_count = table->row.count, &table->header);
    return false;
}

// Between tabs or wide gaps, a space may be part of a label and a cell may be empty. That shows in
// a label without numbers, or in a header that fits.
static void settle_blanks(Table *table, const Preamble *preamble, Span line)
{
    const int words = table->row.count;
    const bool words_named = cut_first_row(table, preamble, line, ' ');
    const bool named = cut_first_row(table, preamble, line, GAPS);
    const int numbers = numbers_in_labels(table);
    const bool labelled =
        numbers == 0 || (named && table->column_count > 2 && (numbers == 1 || !words_named));
    const char separator = labelled && table->column_count < words ? GAPS : ' ';
    const bool fits = cut_first_row(table, preamble, line, separator);
    const int count = table->column_count;
    const bool tabs_fit = cut_first_row(table, preamble, line, '\t');
    const bool by_tabs = table->column_count == count
                             ? separator == GAPS || numbers_in_labels(table) == 0
                             : tabs_fit && !fits && table->column_count > count;
    if (!by_tabs)
        cut_first_row(table, preamble, line, separator);
}

Status table_open(const Source *source, Table **opened)
{
    Table *table = *opened = NEW(Table, 1);
    TRY(decode_text(source, &table->storage, &table->rest));
    Preamble preamble = {0};
    Span line = {0};
    TRY(find_first_row(table, &preamble, &line));
    REQUIRE(table->row.count <= MAX_COLUMNS, "line %ld has more than %d columns", table->line,
            MAX_COLUMNS);
    if (table->separator == ' ')
        settle_blanks(table, &preamble, line);
    else
        cut_first_row(table, &preamble, line, table->separator);
    return STATUS_OK;
}

// Returns whether the line has a cell for each column. People mix tabs and spaces from row to row.
static bool cut_row(Table *table, Span line)
{
    const char separators[] = {table->separator, ' ', GAPS, '\t'};
    const Fields *row = &table->row;
    for (int s = 0; s < (is_blank(table->separator) ? LENGTH(separators) : 1); s++) {
        fields_split(line, separators[s], &table->row);
        if (row->count == table->column_count)
            return true;
    }
    fields_split(line, table->separator, &table->row);
    return row->count < table->column_count && table->column_count <= row->width;
}

Status table_advance(Table *table)
{
    const long previous = table->line;
    while (table->rest.start < table->rest.end) {
        Span line = span_take_line(&table->rest);
        table->line++;
        if (strip_comment_marker(&line))
            continue;
        const bool fits = cut_row(table, line);
        if (table->row.count == 0)
            continue;
        REQUIRE(
            fits,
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
