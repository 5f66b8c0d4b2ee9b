#include "tools/common/options.h"

#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FOR_EACH_OPTION(option, tables)                     \
    for (Option *const *table_ = tables; *table_; table_++) \
        for (Option *option = *table_; option->name; option++)

enum { HELP_COLUMN = 28, HELP_WIDTH = 80, MAX_NUMBERS = 16 };

// Unlike strtod() alone, this takes neither hexadecimal nor the names of non-finite values.
static bool scan_number(const char **text, bool whole, double *value)
{
    const size_t length = strspn(*text, whole ? "+-0123456789" : "+-0123456789.eE");
    char *end = NULL;
    *value = strtod(*text, &end);
    const bool sound = end > *text && end <= *text + length && isfinite(*value);
    *text = end;
    return sound;
}

static Status parse_numbers(const char *name, const char *text, int count, bool whole,
                            double *values)
{
    const char *next = text, *kind = whole ? "whole" : "finite";
    bool sound = true;
    for (int i = 0; i < count && sound; i++) {
        next += i > 0 ? strspn(next, " ") : 0;
        sound = scan_number(&next, whole, &values[i]) && *next++ == (i + 1 < count ? ',' : '\0');
    }
    EXPECT(sound || count > 1, "%s needs a %s number, not '%s'", name, kind, text);
    EXPECT(sound, "%s needs %d %s numbers separated by commas, not '%s'", name, count, kind, text);
    return STATUS_OK;
}

Status options_parse_reals(const char *name, const char *text, int count, double *values)
{
    return parse_numbers(name, text, count, false, values);
}

static Status set_numbers(const Option *option, const char *text)
{
    const int count = MAX(option->count, 1);
    const bool bounded = option->integer || option->min != 0 || option->max != 0;
    double values[MAX_NUMBERS] = {0};
    assert(count <= MAX_NUMBERS && (!option->integer || option->max <= INT_MAX));
    TRY(parse_numbers(option->name, text, count, option->integer, values));
    for (int i = 0; i < count; i++) {
        EXPECT(!option->positive || values[i] > 0, "%s must be positive, not '%s'", option->name,
               text);
        EXPECT(!bounded || values[i] >= option->min, "%s must be at least %.10g, not '%s'",
               option->name, option->min, text);
        EXPECT(!bounded || values[i] <= option->max, "%s must be at most %.10g, not '%s'",
               option->name, option->max, text);
        if (option->integer)
            option->integer[i] = (int)values[i];
        else
            option->real[i] = values[i];
    }
    return STATUS_OK;
}

static Status set_bytes(const Option *option, const char *text)
{
    static const char PREFIXES[] = "KMGTP";
    const char *unit = text;
    double size = 0;
    const bool sound = scan_number(&unit, false, &size) && size > 0;
    const char *prefix = *unit ? strchr(PREFIXES, toupper((unsigned char)*unit)) : NULL;
    if (prefix) {
        size = ldexp(size, 10 * (int)(prefix - PREFIXES + 1));
        unit += unit[1] == 'i' ? 2 : 1;
    }
    EXPECT(sound && isfinite(size) && (!*unit || !strcasecmp(unit, "B")),
           "%s needs a size like 512M or 16G, not '%s'", option->name, text);
    *option->bytes = size;
    return STATUS_OK;
}

static Status set_choice(const Option *option, const char *text)
{
    status_set_message("%s must be", option->name);
    for (int c = 0; c < option->choice_count; c++) {
        if (!strcmp(text, option->choices[c])) {
            *option->choice = c;
            return STATUS_OK;
        }
        const char *joint = c == 0 ? "" : c + 1 < option->choice_count ? "," : " or";
        status_set_message("%s%s %s", status_message(), joint, option->choices[c]);
    }
    return FAIL(STATUS_BAD_USAGE, "%s, not '%s'", status_message(), text);
}

Status options_set(const Option *option, const char *text)
{
    EXPECT(text && *text, "%s needs a value: %s", option->name, option->value);
    if (option->integer || option->real)
        return set_numbers(option, text);
    if (option->bytes)
        return set_bytes(option, text);
    if (option->choice)
        return set_choice(option, text);
    if (option->texts)
        LIST_PUSH(*option->texts, text);
    else
        *option->text = text;
    return STATUS_OK;
}

// `attached` becomes the value in "--name=value" or "-nvalue", or NULL.
static Option *find_option(Option *const *tables, const char *word, const char **attached)
{
    const size_t length = strcspn(word, "=");
    FOR_EACH_OPTION (option, tables) {
        if (strlen(option->name) == length && !strncmp(option->name, word, length)) {
            *attached = word[length] ? word + length + 1 : NULL;
            return option;
        }
        if (option->letter && option->letter == word[1]) {
            *attached = word[2] ? word + 2 : NULL;
            return option;
        }
    }
    return NULL;
}

static Status note_given(Option *const *tables, Option *option)
{
    EXPECT(!option->given || option->texts || option->flag, "%s is given twice", option->name);
    FOR_EACH_OPTION (other, tables)
        EXPECT(other == option || !other->given || !other->group || other->group != option->group,
               "%s and %s exclude each other", other->name, option->name);
    option->given = true;
    return STATUS_OK;
}

Status options_parse(Option *const *tables, int argc, char **argv, TextList *arguments)
{
    bool options_ended = false;
    for (int a = 1; a < argc; a++) {
        const char *word = argv[a], *value = NULL;
        if (options_ended || word[0] != '-' || !word[1]) {
            LIST_PUSH(*arguments, word);
            continue;
        }
        if ((options_ended = !strcmp(word, "--")))
            continue;
        Option *option = find_option(tables, word, &value);
        EXPECT(option, "unknown option '%s'", word);
        TRY(note_given(tables, option));
        EXPECT(!option->flag || !value, "%s takes no value, but got '%s'", option->name, word);
        if (option->flag)
            *option->flag = true;
        else
            TRY(options_set(option, value ? value : argv[++a]));
    }
    return STATUS_OK;
}

void options_release(Option *const *tables)
{
    FOR_EACH_OPTION (option, tables)
        if (option->texts)
            memory_free(TAKE(option->texts->items));
}

bool options_given(Option *const *tables, const char *name)
{
    const char *attached = NULL;
    const Option *option = find_option(tables, name, &attached);
    assert(option);
    return option->given;
}

Status options_only_with(Option *const *tables, const char *name, bool fits, const char *context)
{
    EXPECT(fits || !options_given(tables, name), "%s applies only to %s", name, context);
    return STATUS_OK;
}

void options_print_wrapped(const char *text, int column, FILE *stream)
{
    for (int used = column; *text; text += *text == ' ') {
        const int length = (int)strcspn(text, " ");
        if (used > column && used + 1 + length > HELP_WIDTH)
            used = fprintf(stream, "\n%*s", column, "") - 1;
        used += fprintf(stream, "%s%.*s", used > column ? " " : "", length, text);
        text += length;
    }
    fputc('\n', stream);
}

void options_print(Option *const *tables, FILE *stream)
{
    FOR_EACH_OPTION (option, tables) {
        int used = option->letter ? fprintf(stream, "  -%c, %s", option->letter, option->name)
                                  : fprintf(stream, "  %s", option->name);
        if (option->value)
            used += fprintf(stream, " %s", option->value);
        if (used + 2 > HELP_COLUMN)
            used = fprintf(stream, "\n") - 1;
        fprintf(stream, "%*s", HELP_COLUMN - used, "");
        options_print_wrapped(option->help, HELP_COLUMN, stream);
    }
}
