#include "formats/input/header.h"

#include "formats/input/label.h"

#include <stdio.h>

static void push(Span lines[], int count, Span line)
{
    memmove(lines + 1, lines, (size_t)(count - 1) * sizeof *lines);
    lines[0] = line;
}

void preamble_add_line(Preamble *preamble, Span line)
{
    push(preamble->lines, LENGTH(preamble->lines), line);
}

void preamble_add_comment(Preamble *preamble, Span comment)
{
    const char *columns = span_find(comment, "Columns:"), *at = comment.start;
    while (at < comment.end && (is_blank(*at) || strchr("-=*_+|#~,;\"", *at)))
        at++;
    if (columns)
        preamble->columns = (Span){columns + strlen("Columns:"), comment.end};
    else if (at < comment.end)
        push(preamble->comments, LENGTH(preamble->comments), comment);
}

static bool is_bracketed(Span field)
{
    return span_length(field) > 0 && (*field.start == '(' || *field.start == '[');
}

// A word that may follow a name between blanks, as in "depth in km  viscosity Pa s".
static bool is_unit_word(Span field)
{
    static const char *const WORDS[] = {"in",   "Pa",    "s",      "Pas", "Pa.s", "Pa*s",
                                        "Pa-s", "kg/m3", "kg/m^3", "K",   "%"};
    for (int w = 0; w < LENGTH(WORDS); w++)
        if (span_is(field, WORDS[w]))
            return true;
    return is_bracketed(field) || label_read_unit(field, &(AxisName){0});
}

// Drops the empty fields, and joins each unit to the name before it.
static void close_up(Fields *names, bool (*is_unit)(Span))
{
    int count = 0;
    for (int f = 0; f < names->count; f++) {
        if (count > 0 && is_unit(names->field[f]) && !is_unit(names->field[0]))
            names->field[count - 1].end = names->field[f].end;
        else if (span_length(names->field[f]) > 0)
            names->field[count++] = names->field[f];
    }
    names->count = count;
}

// Names need not be separated as the numbers are. Tries the likeliest ways first.
static bool split_names(Span line, int column_count, Fields *names)
{
    const char guess = fields_guess_separator(line, true);
    const struct {
        char separator;
        bool (*is_unit)(Span);
    } ways[] = {{guess, guess == ' ' ? is_bracketed : NULL},
                {GAPS, is_bracketed},
                {' ', is_bracketed},
                {' ', is_unit_word}};
    for (int w = 0; w < (guess == ',' || guess == ';' ? 1 : LENGTH(ways)); w++) {
        fields_split(line, ways[w].separator, names);
        if (names->count > MAX_COLUMNS || fields_are_row(names))
            return false;
        if (ways[w].is_unit)
            close_up(names, ways[w].is_unit);
        if (names->count == column_count)
            return true;
    }
    return false;
}

static bool try_line(Header *header, Span line)
{
    const bool fits =
        line.start && split_names(line, header->column_count, &header->lines[header->count]);
    header->count += fits;
    return fits;
}

static bool holds_units(const Fields *line)
{
    for (int c = 0; c < line->count; c++)
        if (label_read_unit(line->field[c], &(AxisName){0}))
            return true;
    return false;
}

void header_read(const Preamble *preamble, int column_count, Header *header)
{
    header->column_count = column_count;
    header->count = 0;
    for (int l = 0; l < LENGTH(preamble->lines); l++)
        try_line(header, preamble->lines[l]);
    try_line(header, preamble->columns);
    // Otherwise the names are in the last comment, or in the one before if that has their units.
    if (header->count == 0 ? !preamble->columns.start
                           : header->count == 1 && holds_units(header->lines))
        try_line(header, preamble->comments[0]);
    if (header->count == 1 && holds_units(header->lines) && !preamble->lines[0].start)
        try_line(header, preamble->comments[1]);
    if (header->count > 1 && holds_units(header->lines)) {
        const Fields units = header->lines[0];
        header->lines[0] = header->lines[1];
        header->lines[1] = units;
    }
    header->stray = header->count > 0          ? (Span){0}
                    : preamble->lines[0].start ? preamble->lines[0]
                    : preamble->columns.start  ? preamble->columns
                                               : preamble->comments[0];
}

int header_find(const Header *header, const char *name)
{
    // "Vs (%)" beside "Vs (km/s)" is told by its unit.
    for (int exact = 1; exact >= 0; exact--)
        for (int l = 0; l < header->count; l++)
            for (int c = 0; c < header->column_count; c++) {
                const Span label = header->lines[l].field[c];
                if (exact ? span_is(label, name) : label_is(label, name))
                    return c;
            }
    return NO_COLUMN;
}

AxisName header_axis_name(const Header *header, int column)
{
    AxisName name = {0};
    for (int l = 0; l < header->count; l++) {
        const Span label = header->lines[l].field[column];
        AxisName other;
        const bool is_unit = l > 0 && label_read_unit(label, &other);
        if (!is_unit)
            other = label_read(label);
        if (l == 0 || (!name.coordinate && !is_unit && other.coordinate))
            name = other;
        else if (is_unit || other.coordinate == name.coordinate)
            label_add_unit(&name, other.unit);
    }
    return name;
}

ColumnsText header_list(const Header *header)
{
    ColumnsText list;
    snprintf(list.text, sizeof list.text, "1 to %d, without names", header->column_count);
    size_t length = 0;
    for (int c = 0; header->count > 0 && c < header->column_count && length < sizeof list.text; c++)
        length += (size_t)snprintf(list.text + length, sizeof list.text - length, "%s%d (%.*s)",
                                   c ? ", " : "", c + 1, QUOTED(header->lines[0].field[c]));
    return list;
}
