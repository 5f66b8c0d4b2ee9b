// A parsed formula, as a tree of terms, and its two kinds of evaluation: at points, and over a box.
//
// Each operation is one loop over a chunk of points, in the order that the user wrote. Terms of
// numbers alone are folded by those same loops, so folding never changes a value.
#pragma once

#include "function/chart.h"
#include "function/elementary.h"

typedef enum {
    // Without operands:
    TERM_NUMBER,
    TERM_COORDINATE,
    TERM_FIELD,
    // With one:
    TERM_NEGATE,
    TERM_NOT,
    TERM_SQUARE,
    TERM_ABS,
    TERM_SQRT,
    TERM_STAIRS, // `unary`, which never descends
    TERM_UNARY,
    // With two:
    TERM_ADD,
    TERM_SUBTRACT,
    TERM_MULTIPLY,
    TERM_DIVIDE,
    TERM_LESS,
    TERM_AT_MOST,
    TERM_EQUAL,
    TERM_UNEQUAL,
    TERM_AND,
    TERM_OR,
    TERM_MIN,
    TERM_MAX,
    TERM_BINARY,
    // With a condition and two values:
    TERM_CHOICE,
} TermKind;

// What the variables of formulas stand for. A term borrows its scope, and needs `depth` and the
// fields only once it is evaluated.
typedef struct {
    const char *name;
    Function *function;
    bool used; // set by the parser
} NamedField;

typedef struct {
    Depth *depth;
    LIST(NamedField) fields;
} Scope;

// Short enough that a choice mostly needs one of its branches, and that the terms stay in cache.
enum { TERM_CHUNK = 8 * ELEMENTARY_GROUP };

typedef struct Term Term;
struct Term {
    TermKind kind;
    Term *operands[3]; // borrowed, since a variable is one term however often it occurs
    double (*unary)(double);
    double (*binary)(double, double);
    Elementary *many; // in place of either
    int variable;     // a Coordinate, or an index into the scope's fields
    bool loaded;      // whether a variable's values are those of the chunk at hand
    double values[TERM_CHUNK];
};

void term_set_number(Term *term, double value);
// Turns a term into a number if all its operands are numbers.
void term_fold(Term *term);

// Sets the values at up to TERM_CHUNK points. Clear `loaded` in all variables first.
void term_evaluate(Term *term, const Scope *scope, const Points *points);
// Encloses the values that term_evaluate() gives in a box. It is NaN where nothing is known.
Range term_range(const Term *term, const Scope *scope, const Bounds *box, int region);
