// Command lines, parsed strictly from tables that also give the help text.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdio.h>

// Like REQUIRE, for what the command line must satisfy.
#define EXPECT(condition, ...)                          \
    do {                                                \
        if (!(condition))                               \
            return FAIL(STATUS_BAD_USAGE, __VA_ARGS__); \
    } while (0)

typedef LIST(const char *) TextList;

// A table of options ends with {0}. An option that is not given leaves its target as it is.
typedef struct {
    const char *name;  // "--level"
    const char *value; // what the help calls the value: "L"
    const char *help;

    // The target. Set exactly one.
    bool *flag;
    int *integer;      // from min to max
    double *real;      // finite; from min to max, unless both are 0
    double *bytes;     // a size like 512M or 16G, in powers of 1024
    int *choice;       // an index into `choices`
    const char **text; // borrowed from argv
    TextList *texts;   // may be repeated; options_release() frees the list

    double min, max;
    bool positive; // for `real`
    int count;     // above 1, `integer` or `real` is an array of numbers separated by commas
    const char *const *choices;
    int choice_count;
    int group;   // unless it is 0, options with the same number exclude each other
    char letter; // the short form, if any

    bool given; // set by options_parse()
} Option;

// `tables` ends with NULL. The words that are not options go to `arguments`.
Status options_parse(Option *const *tables, int argc, char **argv, TextList *arguments);
void options_release(Option *const *tables);
// Whether the option `name`, which must be in a table, was given.
bool options_given(Option *const *tables, const char *name);
// Refuses the option `name` unless it `fits`, and says that it applies only to `context`.
Status options_only_with(Option *const *tables, const char *name, bool fits, const char *context);

// Prints a paragraph whose first line is already indented to `column`.
void options_print_wrapped(const char *text, int column, FILE *stream);
// Prints "  --name VALUE  help" for each option, the layout that help2man expects.
void options_print(Option *const *tables, FILE *stream);

// Parses a value for an option that is no flag and need not be in a table.
Status options_set(const Option *option, const char *text);
// Parses exactly `count` finite numbers separated by commas. An error names the option `name`.
Status options_parse_reals(const char *name, const char *text, int count, double *values);
