#include "formula/builtin.h"

#include <string.h>

// Whole powers are exact where they can be. On the frequent small ones, pow() is ten times slower.
static double whole_power(double base, double exponent)
{
    if (exponent == 2)
        return base * base;
    if (exponent == 3)
        return base * base * base;
    return exponent == 4 ? base * base * base * base : pow(base, exponent);
}

void builtin_power(int count, const double *base, const double *exponent, double *out)
{
    int whole = 0;
    for (int p = 0; p < count; p++)
        whole += exponent[p] == rint(exponent[p]);
    if (whole < count)
        elementary_pow(count, base, exponent, out);
    for (int p = 0; p < count && whole > 0; p++)
        if (exponent[p] == rint(exponent[p]))
            out[p] = whole_power(base[p], exponent[p]);
}

static double modulo(double a, double b)
{
    return a - b * floor(a / b);
}

static double sign(double a)
{
    return (a > 0) - (a < 0);
}

static double round_half_up(double a)
{
    return floor(a + 0.5);
}

#define UNARY(function) #function, TERM_UNARY, 1, .unary = function
#define ELEMENTARY(function) #function, TERM_UNARY, 1, .many = elementary_##function

static const Builtin BUILTINS[] = {
    {"x", TERM_COORDINATE, .coordinate = COORDINATE_X},
    {"y", TERM_COORDINATE, .coordinate = COORDINATE_Y},
    {"z", TERM_COORDINATE, .coordinate = COORDINATE_Z},
    {"r", TERM_COORDINATE, .coordinate = COORDINATE_RADIUS},
    {"depth", TERM_COORDINATE, .coordinate = COORDINATE_DEPTH},
    {"lon", TERM_COORDINATE, .coordinate = COORDINATE_LONGITUDE},
    {"lat", TERM_COORDINATE, .coordinate = COORDINATE_LATITUDE},
    {"pi", TERM_NUMBER, .value = M_PI},
    {"_pi", TERM_NUMBER, .value = M_PI},
    {"_e", TERM_NUMBER, .value = M_E},
    {ELEMENTARY(sin)},
    {ELEMENTARY(cos)},
    {UNARY(tan)},
    {UNARY(asin)},
    {UNARY(acos)},
    {UNARY(atan)},
    {UNARY(sinh)},
    {UNARY(cosh)},
    {ELEMENTARY(tanh)},
    {UNARY(asinh)},
    {UNARY(acosh)},
    {UNARY(atanh)},
    {ELEMENTARY(exp)},
    {ELEMENTARY(log)},
    {UNARY(log2)},
    {UNARY(log10)},
    {UNARY(erf)},
    {UNARY(erfc)},
    {"ln", TERM_UNARY, 1, .many = elementary_log},
    {"floor", TERM_STAIRS, 1, .unary = floor},
    {"ceil", TERM_STAIRS, 1, .unary = ceil},
    {"rint", TERM_STAIRS, 1, .unary = round_half_up},
    {"sign", TERM_STAIRS, 1, .unary = sign},
    {"abs", TERM_ABS, .arguments = 1},
    {"sqrt", TERM_SQRT, .arguments = 1},
    {"atan2", TERM_BINARY, 2, .binary = atan2},
    {"hypot", TERM_BINARY, 2, .binary = hypot},
    {"mod", TERM_BINARY, 2, .binary = modulo},
    {"pow", TERM_BINARY, 2, .many = builtin_power},
    {"min", TERM_MIN, .arguments = ANY_COUNT},
    {"max", TERM_MAX, .arguments = ANY_COUNT},
    {"sum", TERM_ADD, .arguments = ANY_COUNT},
    {"avg", TERM_ADD, ANY_COUNT, .averages = true},
};

const Builtin *builtin_find(const char *name, size_t length)
{
    for (int b = 0; b < LENGTH(BUILTINS); b++)
        if (strlen(BUILTINS[b].name) == length && !strncmp(BUILTINS[b].name, name, length))
            return &BUILTINS[b];
    return NULL;
}
