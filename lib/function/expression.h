// Functions that the user types: formulas in x, y, z and r, evaluated by muparser.
//
// A mistake in the text is STATUS_BAD_USAGE, with its position. Values are not checked: sqrt(-1) is
// NaN, and the caller, which knows what the function stands for, refuses it.
#pragma once

#include "base/status.h"
#include "function/function.h"

enum { MAX_EXPRESSION_LENGTH = 16000 }; // bytes per component

Status expression_parse(const char *text, Function **function);

// Parses exactly `count` expressions between commas, such as "0,0,-max(x,y)". The caller destroys
// each function. On failure there are none.
Status expression_parse_list(const char *text, int count, Function *functions[]);
