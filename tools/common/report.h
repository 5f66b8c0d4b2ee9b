// The JSON report of a run: one object, built in order.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Report Report;

Report *report_create(void);
void report_destroy(Report *report);
DEFINE_OWNED(report, Report)

// Inside an array, `key` is NULL. A number that is not finite becomes null.
void report_number(Report *report, const char *key, double value);
void report_integer(Report *report, const char *key, int64_t value);
void report_bool(Report *report, const char *key, bool value);
void report_text(Report *report, const char *key, const char *text);
void report_numbers(Report *report, const char *key, const double *values, int count);

// What follows, up to the matching report_close(), goes inside.
void report_open_object(Report *report, const char *key);
void report_open_array(Report *report, const char *key);
void report_close(Report *report);

// Collective. Ends the report, and writes rank 0's atomically. A pipe's reader may leave early.
Status report_write(Report *report, const char *path);
