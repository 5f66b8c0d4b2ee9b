// A borrowed piece of text, with no terminator.
#pragma once

#include "base/memory.h"

#include <stdbool.h>
#include <string.h>

typedef struct {
    const char *start, *end;
} Span;

static inline Span span_of(const char *text)
{
    return (Span){text, text + strlen(text)};
}

static inline size_t span_length(Span span)
{
    return (size_t)(span.end - span.start);
}

// The arguments of "%.*s", for quoting the start of a span in a message.
#define QUOTED(span) span_quoted_length(span), (span).start

static inline int span_quoted_length(Span span)
{
    size_t length = MIN(span_length(span), 60);
    while (length > 0 && length < span_length(span) && (span.start[length] & 0xc0) == 0x80)
        length--; // not within a character of UTF-8
    return (int)length;
}

// Unlike those of <ctype.h>, these ignore the locale.
static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline Span span_trim(Span span)
{
    while (span.start < span.end && is_blank(span.start[0]))
        span.start++;
    while (span.start < span.end && is_blank(span.end[-1]))
        span.end--;
    return span;
}

static inline bool span_is(Span span, const char *text)
{
    return span_length(span) == strlen(text) && !memcmp(span.start, text, strlen(text));
}

// The first `text` in the span, or NULL.
static inline const char *span_find(Span span, const char *text)
{
    return memmem(span.start, span_length(span), text, strlen(text));
}

// Takes the first line off `rest`, and returns it without its line feed.
static inline Span span_take_line(Span *rest)
{
    const char *feed = memchr(rest->start, '\n', span_length(*rest));
    const Span line = {rest->start, feed ? feed : rest->end};
    rest->start = feed ? feed + 1 : rest->end;
    return line;
}
