// The most frequent of the dear functions, on many numbers at once.
//
// They work on whole groups, so that a result depends on its arguments alone and not on its place.
// The arrays must have room for that. The error is up to four units in the last place.
#pragma once

enum { ELEMENTARY_GROUP = 8 };

// The functions of one argument ignore b.
typedef void Elementary(int count, const double *a, const double *b, double *out);

Elementary elementary_sin, elementary_cos, elementary_tanh, elementary_exp, elementary_log,
    elementary_pow, elementary_atan2;
