// Reads the numbers of an MSH file in the same way, whether it is ASCII or binary.
//
// The first failure sticks: it sets `status` and the message, and later calls return 0. So a loop
// needs to ask scanner_ok() only once for each record.
#pragma once

#include "formats/input/text/number.h"

#include <stdint.h>

typedef struct {
    const char *start; // of the file
    Span rest;
    Span section; // its name, with the $
    long line;    // unknown in a binary file
    Status status;
    DecimalMarks marks;
    bool binary, swapped;
    int size_width; // of the writer's size_t
} Scanner;

static inline bool scanner_ok(const Scanner *scanner)
{
    return scanner->status == STATUS_OK;
}

// Fails with a message that says where.
void scanner_fail(Scanner *scanner, const char *format, ...) __attribute__((format(printf, 2, 3)));

// These read ASCII, which a binary file holds too. A word is empty at the end of the file.
Span scan_word(Scanner *scanner);
Span scan_rest_of_line(Scanner *scanner);
int64_t scan_ascii_integer(Scanner *scanner);

// These read the file's own form of an int, a size_t and a double.
int64_t scan_int(Scanner *scanner);
int64_t scan_size(Scanner *scanner);
double scan_real(Scanner *scanner);

// Passes on the count of items to follow, if the rest of the file has room for them.
int64_t scanner_check_count(Scanner *scanner, int64_t count);
// Passes on a node's, entity's or group's number, if it is not negative and fits an int.
int scanner_check_tag(Scanner *scanner, int64_t tag);
