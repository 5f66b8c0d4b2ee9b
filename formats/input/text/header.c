#include "formats/input/text/header.h"

#include "formats/input/text/label.h"
#include "formats/input/text/unit.h"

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
    return is_bracketed(field) || unit_read(field, &(AxisName){0});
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

bool header_names_coordinate(const Fields *line)
{
    for (int c = 0; c < line->count; c++)
        if (label_read(line->field[c]).coordinate && !unit_read(line->field[c], &(AxisName){0}))
            return true;
    return false;
}

bool header_holds_units(const Fields *line)
{
    bool any_unit = false, all_bracketed = true;
    for (int c = 0; c < line->count; c++) {
        any_unit |= unit_read(line->field[c], &(AxisName){0}) || unit_is_foreign(line->field[c]);
        all_bracketed &= is_bracketed(line->field[c]) || span_length(line->field[c]) == 0;
    }
    return (any_unit || all_bracketed) && !header_names_coordinate(line);
}

// "viscosity profile" and "Table 3: viscosity" may have a word for each column, but are titles.
static bool is_title(const Fields *line)
{
    if (line->count > 1 && field_looks_numeric(line->field[1]) && line->field[1].end[-1] == ':')
        return true;
    const Words last = words_split(line->field[line->count - 1]);
    return last.count == 1 && words_has_any(&last, " profile model table data geotherm ") &&
           line->count == 2 && !header_names_coordinate(line);
}

// In "phi theta LAB depth (m)", all the words after the coordinates name the last column.
static void join_last_name(Fields *names, int column_count)
{
    if (column_count < 3 || names->count <= column_count)
        return;
    for (int c = 0; c < column_count; c++)
        if ((label_read(names->field[c]).coordinate != COORDINATE_NONE) != (c < column_count - 1))
            return;
    names->field[column_count - 1].end = names->field[names->count - 1].end;
    names->count = column_count;
}

// Tries the likeliest ways first.
static bool split_names(Span line, Cut rows, int column_count, Fields *names)
{
    const char guess = fields_guess_separator(line);
    const char own = !is_blank(rows.separator) ? rows.separator
                     : span_find(line, "\t")   ? '\t'
                                               : guess;
    const struct {
        char separator;
        bool (*is_unit)(Span);
    } ways[] = {{own, own == ' ' ? is_bracketed : NULL},
                {guess, guess == ' ' ? is_bracketed : NULL},
                {GAPS, is_bracketed},
                {' ', is_bracketed},
                {' ', is_unit_word}};
    for (int w = 0; w < (guess == ',' || guess == ';' ? 2 : LENGTH(ways)); w++) {
        fields_split(line, (Cut){ways[w].separator, rows.hash_in_labels}, names);
        if (names->count > MAX_COLUMNS || fields_are_row(names))
            return false;
        if (ways[w].is_unit)
            close_up(names, ways[w].is_unit);
        else if (names->count > 0 && names->count < column_count && column_count <= names->width &&
                 header_holds_units(names))
            names->count = column_count; // the last columns have no unit
        if (w == LENGTH(ways) - 1)
            join_last_name(names, column_count);
        if (names->count == column_count)
            return true;
    }
    return false;
}

bool header_split(Span line, char separator, int column_count, Fields *names)
{
    return split_names(line, (Cut){separator, false}, column_count, names) ||
           split_names(line, (Cut){separator, true}, column_count, names);
}

static void try_line(Header *header, Span line)
{
    Fields *names = &header->lines[header->count];
    header->count += line.start &&
                     header_split(line, header->separator, header->column_count, names) &&
                     !is_title(names);
}

void header_read(const Preamble *preamble, char separator, int column_count, Header *header)
{
    header->separator = separator;
    header->column_count = column_count;
    header->count = 0;
    for (int l = 0; l < LENGTH(preamble->lines); l++)
        try_line(header, preamble->lines[l]);
    try_line(header, preamble->columns);
    header->is_comment = header->count == 0;
    // Otherwise the names are in the last comment, or in the one before if that has their units.
    if (header->count == 0 ? !preamble->columns.start
                           : header->count == 1 && header_holds_units(header->lines))
        try_line(header, preamble->comments[0]);
    if (header->count == 1 && header_holds_units(header->lines) && !preamble->lines[0].start)
        try_line(header, preamble->comments[1]);
    if (header->count > 1 && header_holds_units(header->lines)) {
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
        if (header_holds_units(&header->lines[l]) && l > 0)
            continue;
        const AxisName other = label_read(label);
        if (l == 0 || (!name.coordinate && other.coordinate))
            name = other;
        else if (other.coordinate && other.coordinate == name.coordinate)
            unit_adopt(&name, &other);
    }
    for (int l = 0; l < header->count; l++)
        if (header_holds_units(&header->lines[l])) {
            const AxisName unit = unit_describe(header->lines[l].field[column]);
            unit_adopt(&name, &unit);
        }
    // The brackets of a comment may hold anything.
    if (header->is_comment && !name.coordinate && !unit_is_foreign(span_of(name.foreign_unit)))
        *name.foreign_unit = '\0';
    name.column = column;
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
