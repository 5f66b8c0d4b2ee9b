#include "formats/input/text/fields.h"

#include "formats/input/text/number.h"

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

// A line that is being cut.
typedef struct {
    Span rest;
    Cut cut;
    Span taken; // the field before
} Cutter;

static bool is_number(Span field)
{
    return number_parse(span_trim(field), &(double){0});
}

// Whether the '#' at `at` starts a comment. The field that it stands in begins at `start`.
static bool starts_comment(const Cutter *cutter, const char *start, const char *at)
{
    const Span text = {at, cutter->rest.end};
    if (field_is_spreadsheet_error(text))
        return false;
    if (!cutter->cut.hash_in_labels || is_number((Span){start, at}))
        return true;
    const bool apart =
        (span_length(text) == 1 || is_blank(at[1])) && (at == start || at[-1] == ' ');
    if (cutter->cut.separator == ' ' || cutter->cut.separator == GAPS)
        return apart || (at == start && is_number(cutter->taken));
    return apart && (at == start || is_number(cutter->taken));
}

// The quote that closes the one at the start of `text`. It ends its field, and is not doubled.
static const char *closing_quote(Span text, char separator)
{
    for (const char *at = text.start + 1; at < text.end; at++) {
        if (*at != *text.start)
            continue;
        const Span after = {at + 1, text.end}, next = span_trim(after);
        if (span_length(next) == 0 || separates(after, separator) || *next.start == separator ||
            *next.start == '#')
            return at;
        at += at[1] == *at;
    }
    return NULL;
}

// Separators mean nothing within quotes, or within the brackets of a unit such as "(Pa s)". Returns
// the end of those that open at `at`, or NULL. One that is never closed is mere text.
static const char *enclosure_end(const Cutter *cutter, const char *start, const char *at)
{
    const Span text = {at, cutter->rest.end};
    if (at == start && is_quote(*at)) {
        const char *field_end = closing_quote(text, cutter->cut.separator);
        return field_end || *at != '"' ? field_end : closing_quote(text, ' ');
    }
    if (*at == '"' && !is_digit(at[-1])) {
        const char *word_end = is_blank(at[-1]) ? closing_quote(text, ' ') : NULL;
        const char *field_end = closing_quote(text, cutter->cut.separator);
        return word_end && (!field_end || word_end < field_end) ? word_end : field_end;
    }
    if (*at != '(' && *at != '[')
        return NULL;
    enum { LONGEST_UNIT = 200 };
    const char *end = memchr(at, *at == '(' ? ')' : ']', MIN(span_length(text), LONGEST_UNIT));
    return end && !memchr(at, '\t', (size_t)(end - at)) ? end : NULL;
}

// Takes a field and the separator after it off the line.
static Span take_field(Cutter *cutter)
{
    const char separator = cutter->cut.separator, *end = cutter->rest.end, *at = cutter->rest.start;
    while (at < end && is_blank(*at) && (separator != '\t' || *at != separator))
        at++;
    const char *start = at;
    while (at < end && !separates((Span){at, end}, separator) &&
           !(*at == '#' && starts_comment(cutter, start, at))) {
        const char *closing = enclosure_end(cutter, start, at);
        at = (closing ? closing : at) + 1;
    }
    cutter->rest.start = at < end && *at != '#' ? at + 1 : end;

    Span field = span_trim((Span){start, at});
    if (span_length(field) >= 2 && is_quote(field.start[0]) && field.end[-1] == field.start[0])
        field = span_trim((Span){field.start + 1, field.end - 1});
    return cutter->taken = field;
}

// Markdown and databases put a bar at both ends of a row.
static Span without_frame(Span line)
{
    const Span text = span_trim(line);
    const bool framed = span_length(text) > 1 && *text.start == '|' && text.end[-1] == '|';
    return framed ? (Span){text.start + 1, text.end - 1} : line;
}

void fields_split(Span line, Cut cut, Fields *fields)
{
    line = cut.separator == '|' ? without_frame(line) : line;
    const bool ends_empty =
        cut.separator != ' ' && line.start < line.end && line.end[-1] == cut.separator;
    Cutter cutter = {.rest = line, .cut = cut};
    fields->count = fields->width = 0;
    while (cutter.rest.start < line.end && fields->count <= MAX_COLUMNS) {
        const Span field = take_field(&cutter);
        if (span_length(field) > 0)
            fields->count = fields->width + 1;
        if (fields->width < MAX_COLUMNS)
            fields->field[fields->width++] = field;
    }
    if (ends_empty && fields->width < MAX_COLUMNS)
        fields->field[fields->width++] = cutter.rest;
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
    for (Cutter cutter = {.rest = field, .cut = {.separator = ' '}}; cutter.rest.start < field.end;)
        count += is_number(take_field(&cutter));
    return count;
}

int fields_count_numbers(const Fields *fields)
{
    int count = 0;
    for (int f = 0; f < MIN(fields->count, MAX_COLUMNS); f++)
        count += is_number(fields->field[f]);
    return count;
}

bool fields_are_row(const Fields *fields)
{
    return fields->count > 0 &&
           (field_looks_numeric(fields->field[0]) || fields_count_numbers(fields) > 0);
}

// Whether a field was in quotes before they were stripped.
static bool was_quoted(Span line, Span field)
{
    const Span before = span_trim((Span){line.start, field.start});
    return span_length(before) > 0 && is_quote(before.end[-1]);
}

// Whether a field holds what blanks would rather part. Cutting "0,5 1,5" at its commas leaves two
// numbers in one field, and cutting "0<tab>crust, upper" a tab.
static bool has_joined_cells(Span line, const Fields *fields, bool also_in_labels)
{
    for (int f = 0; f < MIN(fields->count, MAX_COLUMNS); f++) {
        const Span field = fields->field[f];
        if ((also_in_labels || field_looks_numeric(field)) && !was_quoted(line, field) &&
            (field_count_numbers(field) > 1 || span_find(field, "\t")))
            return true;
    }
    return false;
}

static char first_separator(Span line, const char *separators)
{
    Fields fields;
    for (; *separators; separators++) {
        fields_split(line, (Cut){.separator = *separators}, &fields);
        if (fields.count > 1 && (*separators != ',' || !has_joined_cells(line, &fields, false)))
            return *separators;
    }
    return ' ';
}

char fields_guess_separator(Span line)
{
    return first_separator(line, ";\t,|");
}

// How many numbers a cut lays bare, if it is plausible. One number behind a '#' is too few.
static int merit_of_cut(Span line, Cut cut)
{
    Fields fields;
    fields_split(line, cut, &fields);
    const int numbers = fields_count_numbers(&fields);
    if (numbers > 1)
        return cut.separator == ',' && has_joined_cells(line, &fields, false) ? 0 : numbers;
    return fields.count < 2 || cut.hash_in_labels || has_joined_cells(line, &fields, true)
               ? 0
               : numbers;
}

// Prose has numbers too, but rarely two in a row.
static bool has_adjacent_numbers(Span line, Cut cut)
{
    Fields words;
    fields_split(line, cut, &words);
    for (int w = 1; w < MIN(words.count, MAX_COLUMNS); w++)
        if (is_number(words.field[w - 1]) && is_number(words.field[w]))
            return true;
    return false;
}

// Returns false if none of the separators lays a number bare.
static bool find_best_cut(Span line, const char *separators, Cut *best)
{
    int most = 0;
    for (; *separators; separators++)
        for (int hashes = 0; hashes < 2; hashes++) {
            const Cut cut = {*separators, hashes};
            const int merit = merit_of_cut(line, cut);
            if (merit > most)
                most = merit, *best = cut;
        }
    return most > 0;
}

// A label may hold any separator, so it is the numbers that tell which one the line uses.
bool fields_find_row(Span line, Cut *cut)
{
    if (find_best_cut(line, ";|,", cut))
        return true;
    if (find_best_cut(line, (char[]){'\t', GAPS, '\0'}, cut)) {
        cut->separator = ' ';
        return true;
    }
    for (int hashes = 0; hashes < 2; hashes++)
        if (has_adjacent_numbers(line, *cut = (Cut){' ', hashes}))
            return true;
    Fields fields;
    fields_split(line, *cut = (Cut){.separator = first_separator(line, ";,")}, &fields);
    return fields_are_row(&fields);
}
