#include "formats/input/text/table.h"

#include "formats/input/text/decode.h"
#include "formats/input/text/label.h"
#include "formats/input/text/unit.h"

#include <math.h>

void table_destroy(Table *table)
{
    if (table)
        memory_free(table->storage);
    memory_free(table);
}

// If the line is a comment, strips the marker. A spreadsheet may have put a quote before it, but a
// quoted label with numbers beside it makes a row.
static bool strip_comment_marker(Span *line)
{
    Span text = span_trim(*line);
    const bool quoted = text.start < text.end && *text.start == '"';
    const char *marker = text.start += quoted;
    while (text.start < text.end && strchr("#%!/", *text.start))
        text.start++;
    if (text.start == marker || field_is_spreadsheet_error((Span){marker, text.end}))
        return false;
    const char *closing = quoted ? span_find(text, "\"") : NULL;
    if (closing && closing > text.start && !is_blank(*text.start) && !span_find(text, "POINTS:") &&
        fields_find_row(*line, &(Cut){0}))
        return false;
    *line = text;
    return true;
}

// A line such as "|---|:--|" or "=====".
static bool is_rule(Span line)
{
    for (const char *at = line.start; at < line.end; at++)
        if (!is_blank(*at) && !strchr("-=+|:", *at))
            return false;
    return span_find(line, "--") || span_find(line, "==") || span_find(line, "|");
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
    bool any_in_comments = false;
    while (table->rest.start < table->rest.end) {
        *line = span_take_line(&table->rest);
        table->line++;
        if (strip_comment_marker(line)) {
            note_comment(table, preamble, *line);
            any_in_comments = any_in_comments || fields_find_row(*line, &(Cut){0});
            continue;
        }
        const bool is_row = fields_find_row(*line, &table->cut);
        fields_split(*line, table->cut, &table->row);
        if (is_row)
            return STATUS_OK;
        if (table->row.count > 0 && !is_rule(*line))
            preamble_add_line(preamble, *line);
    }
    return FAIL(STATUS_BAD_INPUT, "there are no rows of numbers%s",
                any_in_comments ? " outside comments; put a label that starts with #, %, ! or / in "
                                  "double quotes"
                                : "");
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
    table->cut.separator = separator;
    fields_split(line, table->cut, &table->row);
    const int most = separator == ' ' || separator == GAPS ? 0 : table->row.width;
    for (int count = table->row.count; count == table->row.count || count <= most; count++) {
        header_read(preamble, separator, table->column_count = count, &table->header);
        if (table->header.count > 0)
            return true;
    }
    header_read(preamble, separator, table->column_count = table->row.count, &table->header);
    return false;
}

// Between tabs or wide gaps, a space may be part of a label and a cell may be empty. That shows in
// a label without numbers, or in a header that fits.
static void settle_blanks(Table *table, const Preamble *preamble, Span line)
{
    const bool words_named = cut_first_row(table, preamble, line, ' ');
    const int words = table->row.count;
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

// Returns whether a header fits.
static bool settle_columns(Table *table, const Preamble *preamble, Span line, Cut cut)
{
    table->cut = cut;
    if (cut.separator == ' ')
        settle_blanks(table, preamble, line);
    else
        cut_first_row(table, preamble, line, cut.separator);
    return table->header.count > 0;
}

// Returns whether the line has a cell for each column. People mix tabs and spaces from row to row.
static bool cut_row(const Table *table, Span line, Fields *row)
{
    const char separators[] = {table->cut.separator, ' ', GAPS, '\t'};
    for (int hashes = 0; hashes < 2; hashes++)
        for (int s = 0; s < (is_blank(separators[0]) ? LENGTH(separators) : 1); s++) {
            fields_split(line, (Cut){separators[s], hashes}, row);
            if (row->count == table->column_count)
                return true;
        }
    for (int hashes = 1; hashes >= 0; hashes--) {
        fields_split(line, (Cut){separators[0], hashes}, row);
        if (row->count < table->column_count && table->column_count <= row->width)
            return true;
    }
    return false;
}

// In "#1,0,0,0" or "/a/b 0 1", the marker of a comment may be the start of a label.
static void note_if_row(Table *table, Span line, Span comment, long number)
{
    Fields row;
    if (span_length(comment) == 0 || is_blank(*comment.start) || !cut_row(table, comment, &row) ||
        fields_count_numbers(&row) < 2)
        return;
    if (table->doubtful_count++ == 0)
        table->doubtful = (Sighting){span_trim(line), number};
}

// Lines that name coordinates are followed by rows, or by the units of those coordinates.
static Status check_units(const Fields *names, const Fields *cells, Sighting line)
{
    for (int c = 0; c < names->count && !header_holds_units(cells); c++)
        REQUIRE(!label_read(names->field[c]).coordinate ||
                    !*unit_describe(cells->field[c]).foreign_unit,
                "line %ld ('%.*s') has '%.*s' under '%.*s', which is neither a number nor a unit "
                "that agca knows; if the line is a remark, start it with #",
                line.line, QUOTED(line.text), QUOTED(cells->field[c]), QUOTED(names->field[c]));
    return STATUS_OK;
}

static bool has_letter_in_place_of_number(const Fields *cells, const Fields *row)
{
    for (int c = 0; c < MIN(cells->count, row->count); c++)
        if (field_looks_numeric(row->field[c]) && words_split(cells->field[c]).count > 0)
            return true;
    return false;
}

// No line before the first row is passed over in silence if it may have been meant as a row: any
// but the units below the names, and any with a number for each of the first row's.
static Status review_preamble(Table *table, Span text)
{
    Fields names = {0}, cells;
    Sighting skipped = {0}, numbered = {0};
    for (long number = 1; number < table->line; number++) {
        const Span line = span_take_line(&text);
        const Sighting here = {span_trim(line), number};
        Span comment = line;
        if (strip_comment_marker(&comment)) {
            note_if_row(table, line, comment, number);
            continue;
        }
        if (words_split(line).count == 0)
            continue;
        const bool fits = header_split(line, table->cut.separator, table->column_count, &cells);
        if (fits && header_names_coordinate(&cells)) {
            names = cells;
            skipped = (Sighting){0};
        } else if (names.count > 0 && fits &&
                   (header_holds_units(&cells) ||
                    has_letter_in_place_of_number(&cells, &table->row))) {
            TRY(check_units(&names, &cells, here));
        } else if (names.count > 0 && !skipped.line) {
            skipped = here;
        } else if (!fits && table->header.count == 0 &&
                   field_count_numbers(line) >= MAX(2, fields_count_numbers(&table->row))) {
            numbered = here;
        }
    }
    skipped = skipped.line ? skipped : numbered;
    if (skipped.line)
        source_warn(table->source,
                    "line %ld ('%.*s') is skipped, since it is no row of %d columns; if it is a "
                    "remark, start it with #",
                    skipped.line, QUOTED(skipped.text), table->column_count);
    return STATUS_OK;
}

Status table_open(const Source *source, Table **opened)
{
    Table *table = *opened = NEW(Table, 1);
    table->source = source;
    TRY(decode_text(source, &table->storage, &table->rest));
    const Span text = table->rest;
    Preamble preamble = {0};
    Span line = {0};
    TRY(find_first_row(table, &preamble, &line));
    REQUIRE(table->row.count <= MAX_COLUMNS, "line %ld has more than %d columns", table->line,
            MAX_COLUMNS);
    // A header may show that a '#' is part of a label.
    const Cut cut = table->cut;
    if (!settle_columns(table, &preamble, line, cut) &&
        !settle_columns(table, &preamble, line, (Cut){cut.separator, !cut.hash_in_labels}))
        settle_columns(table, &preamble, line, cut);
    return review_preamble(table, text);
}

static Status finish(Table *table)
{
    table->at_end = true;
    if (table->doubtful_count > 0 && !table->first_is_read)
        source_warn(table->source,
                    "line %ld ('%.*s') is skipped as a comment, but has the cells of a row (lines "
                    "like it: %ld); to read it put its first cell in double quotes, and to skip it "
                    "quietly start it with # and a blank",
                    table->doubtful.line, QUOTED(table->doubtful.text), table->doubtful_count);
    return number_check_marks(&table->marks, table->cut.separator == ';');
}

Status table_advance(Table *table)
{
    const long previous = table->line;
    while (table->rest.start < table->rest.end) {
        const Span line = span_take_line(&table->rest);
        table->line++;
        Span comment = line;
        if (strip_comment_marker(&comment)) {
            note_if_row(table, line, comment, table->line);
            continue;
        }
        if (is_rule(line))
            continue;
        const bool fits = cut_row(table, line, &table->row);
        if (table->row.count == 0)
            continue;
        REQUIRE(
            fits,
            "line %ld ('%.*s') has %s columns than the %d of line %ld; a comment must start with #",
            table->line, QUOTED(line), table->row.count < table->column_count ? "fewer" : "more",
            table->column_count, previous);
        return STATUS_OK;
    }
    return finish(table);
}

Status table_number(Table *table, int column, double *value)
{
    const Span cell = table->row.field[column];
    table->first_is_read |= column == 0;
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
