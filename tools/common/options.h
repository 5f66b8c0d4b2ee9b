// Command lines, parsed strictly from tables that also give the help text.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdio.h>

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
// Prints "  --name VALUE  help" for each option, the layout that help2man expects.
void options_print(Option *const *tables, FILE *stream);

// Parses exactly `count` finite numbers separated by commas. An error names the option `name`.
Status options_parse_reals(const char *name, const char *text, int count, double *values);
