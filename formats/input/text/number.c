#include "formats/input/text/number.h"

#include <locale.h>
#include <stdlib.h>

enum { MAX_NUMBER_LENGTH = 400 }; // the largest double, printed with %f, has 316 characters

bool number_parse(Span text, double *value)
{
    const size_t length = span_length(text);
    if (length == 0 || length > MAX_NUMBER_LENGTH)
        return false;
    char plain[MAX_NUMBER_LENGTH + 2], *out = plain;
    bool has_mark = false;
    for (size_t i = 0; i < length; i++) {
        char c = text.start[i];
        if (c == '.' || c == ',')
            c = '.', has_mark = true;
        else if (c == 'd' || c == 'D')
            c = 'e';
        else if (c == 'x' || c == 'X')
            return false;
        else if ((c == '+' || c == '-') && has_mark && i + 4 == length && is_digit(out[-1]))
            *out++ = 'e'; // Fortran drops the letter to make room for a third digit
        *out++ = c;
    }
    *out = '\0';

    static locale_t c_locale;
    if (!c_locale)
        c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end = NULL;
    *value = strtod_l(plain, &end, c_locale);
    return end == out;
}

// Whether the mark could be grouping thousands, as in 1,500 but not in 0,500 or 1,50.
static bool is_doubtful(Span text, const char *mark)
{
    const char *first = text.start + (*text.start == '-' || *text.start == '+');
    return mark > first && mark - first <= 3 && *first != '0' && text.end - mark == 4 &&
           is_digit(mark[1]) && is_digit(mark[2]) && is_digit(mark[3]);
}

Status number_read(Span text, long line, DecimalMarks *marks, double *value)
{
    const char *comma = memchr(text.start, ',', span_length(text));
    const char *point = memchr(text.start, '.', span_length(text));
    REQUIRE(number_parse(text, value), "line %ld: '%.*s' is not a number%s", line, QUOTED(text),
            comma ? "; write numbers without thousands separators, and use one kind of separator "
                    "between columns"
                  : "");
    if (point || comma) {
        MarkUse *use = point ? &marks->point : &marks->comma;
        Sighting *first = is_doubtful(text, point ? point : comma) ? &use->doubtful : &use->sure;
        if (first->line == 0)
            *first = (Sighting){text, line};
    }
    return STATUS_OK;
}

static Status check_certain(const MarkUse *use, const char *mark)
{
    REQUIRE(
        use->sure.line || !use->doubtful.line,
        "line %ld: the %s in '%.*s' may be a decimal mark or group thousands; add a zero to the "
        "decimals, or remove the %s",
        use->doubtful.line, mark, QUOTED(use->doubtful.text), mark);
    return STATUS_OK;
}

Status number_check_marks(const DecimalMarks *marks, bool suspect_points)
{
    TRY(check_certain(&marks->comma, "comma"));
    const Sighting comma = marks->comma.sure;
    const Sighting point = marks->point.sure.line ? marks->point.sure : marks->point.doubtful;
    REQUIRE(!comma.line || !point.line,
            "line %ld has a decimal comma in '%.*s', but line %ld has a point in '%.*s'; use one "
            "decimal mark, and no thousands separators",
            comma.line, QUOTED(comma.text), point.line, QUOTED(point.text));
    return suspect_points ? check_certain(&marks->point, "point") : STATUS_OK;
}
