// Checks a function's claims to be constant.
#pragma once

#include "function/function.h"

// Asks about small random boxes within 3.5 of the origin, and fails the test unless the function
// has the value that it claims throughout. Returns how many claims there were.
int count_constant_boxes(Function *function, int trials);
