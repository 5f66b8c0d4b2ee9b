// The product of two functions, such as gravity and density.
#pragma once

#include "function/function.h"

// It takes over the factors if `owns_factors`, and otherwise borrows them.
Function *function_product(Function *a, Function *b, bool owns_factors);
