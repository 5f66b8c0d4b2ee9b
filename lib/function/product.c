#include "function/product.h"

typedef struct {
    Function function;
    Function *factors[2];
} Product;

static void evaluate(Function *self, const Points *points, double *values)
{
    Function *const *factors = ((Product *)self)->factors;
    SCOPED double *second = NEW(double, points->count);
    factors[0]->evaluate(factors[0], points, values);
    factors[1]->evaluate(factors[1], points, second);
    for (int p = 0; p < points->count; p++)
        values[p] *= second[p];
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    bool constant = true;
    *value = 1;
    for (int f = 0; f < 2; f++) {
        Function *factor = ((Product *)self)->factors[f];
        double part = 1;
        const bool known =
            factor->is_constant && factor->is_constant(factor, bounds, region, &part);
        *value *= known ? part : 1;
        constant = constant && known;
    }
    return constant || *value == 0;
}

static void release(Function *self)
{
    function_destroy(((Product *)self)->factors[0]);
    function_destroy(((Product *)self)->factors[1]);
}

Function *function_product(Function *a, Function *b, bool owns_factors)
{
    Product *product = NEW(Product, 1);
    *product = (Product){{evaluate, is_constant, owns_factors ? release : NULL}, {a, b}};
    return &product->function;
}
