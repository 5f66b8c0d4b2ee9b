// The bytes of a file that the user wrote. Parsers work on these, so they never touch a file.
#pragma once

#include "base/status.h"

#include <stddef.h>

#define MAX_SOURCE_BYTES ((size_t)4 << 30)

// A variable of this type may be SCOPED.
typedef struct {
    char *bytes;
    size_t size;
    const char *name; // borrowed; starts every message
} Source;

// Reads a whole file, or standard input if `path` is NULL or "-". Not collective: follow it and the
// parser with status_agree().
Status source_read(const char *path, Source *source);

// Passes a parser's status on, with the source's name before the message of a failure.
Status source_blame(const Source *source, Status status);

// Tells the user of something doubtful in a source that is read all the same.
void source_warn(const Source *source, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
// Sets who prints those warnings. Until then nobody does.
void source_on_warning(void (*print)(const char *format, ...));
