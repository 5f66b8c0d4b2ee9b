#include "formats/input/fields.h"

#include "formats/input/number.h"

static bool separates(Span text, char separator)
{
    const char c = *text.start;
    if (separator == GAPS)
        return is_blank(c) && (c != ' ' || (span_length(text) > 1 && is_blank(text.start[1])));
    return separator == ' ' ? is_blank(c) : c == separator;
}

static bool is_quote(char c)
{
    return c == '"' || c == '\'';
}

bool field_is_spreadsheet_error(Span text)
{
    if (span_length(text) < 4 || *text.start != '#')
        return false;
    const char *at = text.start + 1;
    while (at < text.end && ((*at >= 'A' && *at <= 'Z') || *at == '/' || *at == '0'))
        at++;
    const Span word = {text.start, at};
    return span_is(word, "#N/A") || (span_length(word) >= 4 && at < text.end && strchr("!?", *at));
}

static bool starts_comment(Span text)
{
    return *text.start == '#' && !field_is_spreadsheet_error(text);
}

// Takes a field and the separator after it off the line.
static Span take_field(Span *line, char separator)
{
    const char *at = line->start;
    while (at < line->end && is_blank(*at) && (separator != '\t' || *at != separator))
        at++;
    const char *start = at;
    // Separators mean nothing within quotes, or within the brackets of a unit such as "(Pa s)".
    for (char closing = 0; at < line->end; at++) {
        if (closing)
            closing = *at == closing ? '\0' : closing;
        else if (separates((Span){at, line->end}, separator) ||
                 starts_comment((Span){at, line->end}))
            break;
        else if (*at == '"' || (*at == '\'' && at == start))
            closing = *at;
        else if (*at == '(' || *at == '[')
            closing = *at == '(' ? ')' : ']';
    }
    line->start = at < line->end && *at != '#' ? at + 1 : line->end;

    const Span field = span_trim((Span){start, at});
    if (span_length(field) >= 2 && is_quote(field.start[0]) && field.end[-1] == field.start[0])
        return span_trim((Span){field.start + 1, field.end - 1});
    return field;
}

void fields_split(Span line, char separator, Fields *fields)
{
    const bool ends_empty = separator != ' ' && line.start < line.end && line.end[-1] == separator;
    fields->count = fields->width = 0;
    while (line.start < line.end && fields->count <= MAX_COLUMNS) {
        const Span field = take_field(&line, separator);
        if (span_length(field) > 0)
            fields->count = fields->width + 1;
        if (fields->width < MAX_COLUMNS)
            fields->field[fields->width++] = field;
    }
    if (ends_empty && fields->width < MAX_COLUMNS)
        fields->field[fields->width++] = line;
}

bool field_looks_numeric(Span field)
{
    const char *at = field.start;
    while (at < field.end && (*at == '+' || *at == '-' || *at == '.'))
        at++;
    return at < field.end && is_digit(*at);
}

bool field_has_blank(Span field)
{
    return span_find(field, " ") || span_find(field, "\t");
}

int field_count_numbers(Span field)
{
    int count = 0;
    while (field.start < field.end)
        count += number_parse(take_field(&field, ' '), &(double){0});
    return count;
}

bool fields_are_row(const Fields *fields)
{
    for (int f = 0; f < MIN(fields->count, MAX_COLUMNS); f++)
        if (number_parse(fields->field[f], &(double){0}) ||
            (f == 0 && field_looks_numeric(fields->field[f])))
            return true;
    return false;
}

// Whether a field was in quotes before they were stripped.
static bool was_quoted(Span line, Span field)
{
    const Span before = span_trim((Span){line.start, field.start});
    return span_length(before) > 0 && is_quote(before.end[-1]);
}

char fields_guess_separator(Span line, bool of_names)
{
    Fields fields;
    for (const char *separator = of_names ? ";\t" : ";"; *separator; separator++) {
        fields_split(line, *separator, &fields);
        if (fields.count > 1)
            return *separator;
    }
    // Cutting "0,5 1,5" at its commas would leave two numbers in one field, and cutting
    // "0<tab>crust, upper" a tab.
    fields_split(line, ',', &fields);
    for (int f = 0; f < MIN(fields.count, MAX_COLUMNS); f++) {
        const Span field = fields.field[f];
        if (field_looks_numeric(field) && !was_quoted(line, field) &&
            (field_count_numbers(field) > 1 || span_find(field, "\t")))
            return ' ';
    }
    return fields.count > 1 ? ',' : ' ';
}
