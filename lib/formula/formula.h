// Builds a tree of terms, and makes a Function of it. The formula owns its terms.
#pragma once

#include "formula/builtin.h"

typedef struct Formula Formula;

Formula *formula_create(const Scope *scope);
void formula_destroy(Formula *formula);
DEFINE_OWNED(formula, Formula)

Term *formula_number(Formula *formula, double value);
// `kind` is TERM_COORDINATE or TERM_FIELD.
Term *formula_variable(Formula *formula, TermKind kind, int variable);
// The operands that the operation does not have are NULL.
Term *formula_operation(Formula *formula, const Builtin *operation, Term *a, Term *b, Term *c);

// Takes the formula, and returns the function that `root` computes.
Function *formula_finish(Formula *formula, Term *root);
