#include "tools/common/report.h"

#include "base/parallel.h"
#include "formats/io/draft.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_DEPTH = 8 };

struct Report {
    LIST(char) text;
    int depth;
    char closer[MAX_DEPTH]; // of each open object or array
    bool empty;             // whether the innermost has no member yet
};

static void put(Report *report, const char *text)
{
    for (; *text; text++)
        LIST_PUSH(report->text, *text);
}

// The length of the UTF-8 character that starts a text, or 0 if it is malformed.
static int character_length(const unsigned char *text)
{
    static const unsigned SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80)
        return 1;
    const int length = text[0] >= 0xf8   ? 0
                       : text[0] >= 0xf0 ? 4
                       : text[0] >= 0xe0 ? 3
                       : text[0] >= 0xc0 ? 2
                                         : 0;
    unsigned code = text[0] & 0x7f >> length;
    for (int i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    const bool surrogate = code >= 0xd800 && code < 0xe000;
    return code >= SMALLEST[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

// JSON must be UTF-8, but names need not be. A stray byte is taken for Latin-1.
static void put_string(Report *report, const char *text)
{
    put(report, "\"");
    while (*text) {
        const int length = character_length((const unsigned char *)text);
        const unsigned char first = (unsigned char)*text;
        char piece[8];
        if (first == '"' || first == '\\')
            snprintf(piece, sizeof piece, "\\%c", first);
        else if (first < ' ' || length == 0)
            snprintf(piece, sizeof piece, "\\u%04x", first);
        else
            snprintf(piece, sizeof piece, "%.*s", length, text);
        put(report, piece);
        text += MAX(length, 1);
    }
    put(report, "\"");
}

static void break_line(Report *report)
{
    put(report, "\n");
    for (int d = 0; d < report->depth; d++)
        put(report, "  ");
}

// An object has a line per member, and an array stays on one line.
static void begin_member(Report *report, const char *key)
{
    assert((key != NULL) == (report->closer[report->depth - 1] == '}'));
    if (!report->empty)
        put(report, key ? "," : ", ");
    report->empty = false;
    if (!key)
        return;
    break_line(report);
    put_string(report, key);
    put(report, ": ");
}

static void open_container(Report *report, const char brackets[2])
{
    assert(report->depth < MAX_DEPTH);
    LIST_PUSH(report->text, brackets[0]);
    report->closer[report->depth++] = brackets[1];
    report->empty = true;
}

Report *report_create(void)
{
    Report *report = NEW(Report, 1);
    open_container(report, "{}");
    return report;
}

void report_destroy(Report *report)
{
    if (report)
        memory_free(report->text.items);
    memory_free(report);
}

void report_number(Report *report, const char *key, double value)
{
    // The shortest of these that reads back exactly.
    char text[32] = "null";
    for (int digits = 15; digits <= 17 && isfinite(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    begin_member(report, key);
    put(report, text);
}

void report_integer(Report *report, const char *key, int64_t value)
{
    char text[32];
    snprintf(text, sizeof text, "%" PRId64, value);
    begin_member(report, key);
    put(report, text);
}

void report_bool(Report *report, const char *key, bool value)
{
    begin_member(report, key);
    put(report, value ? "true" : "false");
}

void report_text(Report *report, const char *key, const char *text)
{
    begin_member(report, key);
    put_string(report, text);
}

void report_numbers(Report *report, const char *key, const double *values, int count)
{
    report_open_array(report, key);
    for (int i = 0; i < count; i++)
        report_number(report, NULL, values[i]);
    report_close(report);
}

void report_open_object(Report *report, const char *key)
{
    begin_member(report, key);
    open_container(report, "{}");
}

void report_open_array(Report *report, const char *key)
{
    begin_member(report, key);
    open_container(report, "[]");
}

void report_close(Report *report)
{
    const char closer = report->closer[--report->depth];
    if (closer == '}' && !report->empty)
        break_line(report);
    LIST_PUSH(report->text, closer);
    report->empty = false;
}

static Status write_text(const Report *report, const char *path)
{
    Draft draft;
    TRY(draft_begin(path, &draft));
    draft.reader_may_leave = true;
    const Status status = draft_append(&draft, report->text.items, report->text.count);
    if (status == STATUS_OK)
        return draft_publish(&draft);
    draft_discard(&draft);
    return status;
}

Status report_write(Report *report, const char *path)
{
    while (report->depth > 0)
        report_close(report);
    put(report, "\n");
    return status_agree(parallel_rank() == 0 ? write_text(report, path) : STATUS_OK);
}
