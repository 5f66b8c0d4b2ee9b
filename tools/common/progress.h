// Lines for the user, on rank 0's standard error. Each starts with the tool's name, because the
// tools of a pipeline share that stream.
#pragma once

#include <stdbool.h>

void progress_start(const char *tool, bool quiet);

// The newline is added. -q silences progress, but neither warnings nor errors.
void progress(const char *format, ...) __attribute__((format(printf, 1, 2)));
void progress_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
void progress_error(const char *format, ...) __attribute__((format(printf, 1, 2)));
// Prints an error on any rank and ends the job, for a failure from which one rank cannot unwind.
_Noreturn void progress_abandon(const char *format, ...) __attribute__((format(printf, 1, 2)));

// A size in powers of 1024, like "1.50 GiB": printf("%s", format_bytes(size).text)
typedef struct {
    char text[32];
} BytesText;
BytesText format_bytes(double bytes);
