#include "formats/input/gmsh/msh_scanner.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

void scanner_fail(Scanner *scanner, const char *format, ...)
{
    if (!scanner_ok(scanner))
        return;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    scanner->status =
        FAIL(STATUS_BAD_INPUT, "%s %ld: %s", scanner->binary ? "byte" : "line",
             scanner->binary ? (long)(scanner->rest.start - scanner->start) : scanner->line, cause);
}

static void fail_at_end(Scanner *scanner)
{
    scanner_fail(scanner, "the file ends within %.*s; it was cut short", QUOTED(scanner->section));
}

Span scan_word(Scanner *scanner)
{
    const char *at = scanner->rest.start, *end = scanner->rest.end;
    for (; at < end && is_blank(*at); at++)
        scanner->line += *at == '\n';
    const char *start = at;
    while (at < end && !is_blank(*at))
        at++;
    scanner->rest.start = at;
    return (Span){start, at};
}

Span scan_rest_of_line(Scanner *scanner)
{
    scanner->line++;
    return span_trim(span_take_line(&scanner->rest));
}

// Takes a word that should be a number.
static bool take_item(Scanner *scanner, Span *word)
{
    *word = scan_word(scanner);
    if (span_length(*word) == 0)
        fail_at_end(scanner);
    else if (*word->start == '$')
        scanner_fail(scanner, "%.*s holds less than its counts promise", QUOTED(scanner->section));
    return scanner_ok(scanner);
}

int64_t scan_ascii_integer(Scanner *scanner)
{
    Span word;
    if (!take_item(scanner, &word))
        return 0;
    const char *first = word.start + (*word.start == '-' || *word.start == '+'), *at = first;
    int64_t value = 0;
    for (; at < word.end && is_digit(*at) && value < INT64_MAX / 100; at++)
        value = 10 * value + (*at - '0');
    if (at > first && at == word.end)
        return *word.start == '-' ? -value : value;
    scanner_fail(scanner, "'%.*s' stands where %.*s needs an integer", QUOTED(word),
                 QUOTED(scanner->section));
    return 0;
}

// Reads `width` bytes in this machine's order.
static void scan_bytes(Scanner *scanner, int width, void *value)
{
    if (span_length(scanner->rest) < (size_t)width)
        fail_at_end(scanner);
    if (!scanner_ok(scanner))
        return;
    for (int b = 0; b < width; b++)
        ((char *)value)[b] = scanner->rest.start[scanner->swapped ? width - 1 - b : b];
    scanner->rest.start += width;
}

int64_t scan_int(Scanner *scanner)
{
    if (!scanner->binary)
        return scan_ascii_integer(scanner);
    int32_t value = 0;
    scan_bytes(scanner, sizeof value, &value);
    return value;
}

int64_t scan_size(Scanner *scanner)
{
    if (!scanner->binary || scanner->size_width == sizeof(int32_t))
        return scan_int(scanner);
    int64_t value = 0;
    scan_bytes(scanner, sizeof value, &value);
    return value;
}

double scan_real(Scanner *scanner)
{
    double value = 0;
    Span word;
    if (scanner->binary)
        scan_bytes(scanner, sizeof value, &value);
    else if (take_item(scanner, &word))
        scanner->status = number_read(word, scanner->line, &scanner->marks, &value);
    return scanner_ok(scanner) ? value : 0;
}

int64_t scanner_check_count(Scanner *scanner, int64_t count)
{
    if ((uint64_t)count > span_length(scanner->rest))
        scanner_fail(scanner, "%.*s promises %lld items, but the file is damaged or was cut short",
                     QUOTED(scanner->section), (long long)count);
    return scanner_ok(scanner) ? count : 0;
}

int scanner_check_tag(Scanner *scanner, int64_t tag)
{
    if (tag < 0 || tag >= INT_MAX)
        scanner_fail(scanner, "the tag %lld is not between 0 and %d", (long long)tag, INT_MAX - 1);
    return scanner_ok(scanner) ? (int)tag : 0;
}
