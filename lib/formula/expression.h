// Functions that the user types: formulas in the coordinates and in named fields.
//
// A mistake in the text is STATUS_BAD_USAGE, with its position. Values are not checked: sqrt(-1) is
// NaN, and the caller, which knows what the function stands for, refuses it.
#pragma once

#include "base/status.h"
#include "formula/term.h"

enum { MAX_EXPRESSION_LENGTH = 16000 }; // bytes per component

// Parses exactly `count` expressions between commas, such as "0,0,-max(x,y)". The caller destroys
// each function. On failure there are none. The scope must outlive their evaluations.
Status expression_parse_list(Scope *scope, const char *text, int count, Function *functions[]);
// A formula that needs no mesh: it has neither depth nor fields.
Status expression_parse(const char *text, Function **function);
// A formula without any variable.
Status expression_parse_number(const char *text, double *value);

// Adds a field to a scope, which borrows the name. It refuses one that formulas could not use.
Status expression_declare(Scope *scope, const char *name);
