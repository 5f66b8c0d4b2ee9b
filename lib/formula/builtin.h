// The names and symbols that every formula knows.
#pragma once

#include "formula/term.h"

enum { ANY_COUNT = -1 };

typedef struct {
    const char *name;
    TermKind kind;
    int arguments; // 0 for a variable or a constant; with ANY_COUNT, `kind` joins them in pairs
    double (*unary)(double);
    double (*binary)(double, double);
    Elementary *many;
    Coordinate coordinate;
    double value;
    bool averages; // divides by the number of arguments
} Builtin;

// NULL for an unknown name.
const Builtin *builtin_find(const char *name, size_t length);

// What a ^ b and pow(a, b) give.
Elementary builtin_power;
