#include "fuzz.h"

#include "formula/expression.h"

#include <string.h>

// A formula has the same value at a point alone, among others, and where it claims to be constant.
static void parse(const Source *source)
{
    static const double X[] = {0.25, 0.5, 0.3}, Y[] = {-1, 0, -0.5}, Z[] = {2, 3, 2};
    SCOPED char *text = NEW(char, source->size + 1);
    memcpy(text, source->bytes, source->size);
    OWNED(function) Function *function = NULL;
    if (expression_parse(text, &function) != STATUS_OK)
        return;
    double together[LENGTH(X)], constant = 0;
    function->evaluate(function, &(Points){LENGTH(X), X, Y, Z, 0}, together);
    const Vec3 corners[] = {{{X[0], Y[0], Z[0]}}, {{X[1], Y[1], Z[1]}}};
    const bool is_constant = function_is_constant(function, corners, 2, 0, &constant);
    for (int p = 0; p < LENGTH(X); p++) {
        const double alone = function_at(function, (Vec3){{X[p], Y[p], Z[p]}}, 0);
        assert(alone == together[p] || (isnan(alone) && isnan(together[p])));
        assert(!is_constant || alone == constant || (isnan(alone) && isnan(constant)));
    }
}

FUZZ_MAIN(parse)
