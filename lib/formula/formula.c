#include "formula/formula.h"

#include <string.h>

struct Formula {
    Function function;
    const Scope *scope;
    Term *root;
    LIST(Term *) terms;
    LIST(Term *) variables; // borrowed from `terms`
};

static void evaluate(Function *self, const Points *points, double *values)
{
    Formula *formula = (Formula *)self;
    for (int first = 0; first < points->count; first += TERM_CHUNK) {
        const Points chunk = points_part(points, first, TERM_CHUNK);
        for (size_t v = 0; v < formula->variables.count; v++)
            formula->variables.items[v]->loaded = false;
        term_evaluate(formula->root, formula->scope, &chunk);
        memcpy(values + first, formula->root->values, (size_t)chunk.count * sizeof *values);
    }
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    const Formula *formula = (Formula *)self;
    const Range range = term_range(formula->root, formula->scope, bounds, region);
    *value = range.low;
    return range.low == range.high;
}

static bool is_large(const Function *self)
{
    const Formula *formula = (const Formula *)self;
    for (size_t v = 0; v < formula->variables.count; v++) {
        const Term *term = formula->variables.items[v];
        if (term->kind == TERM_FIELD &&
            function_is_large(formula->scope->fields.items[term->variable].function))
            return true;
    }
    return false;
}

static void release(Function *self)
{
    Formula *formula = (Formula *)self;
    for (size_t t = 0; t < formula->terms.count; t++)
        memory_free(formula->terms.items[t]);
    memory_free((void *)formula->terms.items);
    memory_free((void *)formula->variables.items);
}

Formula *formula_create(const Scope *scope)
{
    Formula *formula = NEW(Formula, 1);
    *formula = (Formula){.function = {evaluate, is_constant, release, is_large}, .scope = scope};
    return formula;
}

void formula_destroy(Formula *formula)
{
    function_destroy((Function *)formula);
}

static Term *add_term(Formula *formula, TermKind kind)
{
    Term *term = NEW(Term, 1);
    term->kind = kind;
    LIST_PUSH(formula->terms, term);
    return term;
}

Term *formula_number(Formula *formula, double value)
{
    Term *term = add_term(formula, TERM_NUMBER);
    term_set_number(term, value);
    return term;
}

Term *formula_variable(Formula *formula, TermKind kind, int variable)
{
    for (size_t v = 0; v < formula->variables.count; v++) {
        Term *known = formula->variables.items[v];
        if (known->kind == kind && known->variable == variable)
            return known;
    }
    Term *term = add_term(formula, kind);
    term->variable = variable;
    LIST_PUSH(formula->variables, term);
    return term;
}

Term *formula_operation(Formula *formula, const Builtin *operation, Term *a, Term *b, Term *c)
{
    const bool square =
        operation->many == builtin_power && b && b->kind == TERM_NUMBER && b->values[0] == 2;
    Term *term = add_term(formula, square ? TERM_SQUARE : operation->kind);
    term->unary = operation->unary;
    term->binary = operation->binary;
    term->many = square ? NULL : operation->many;
    term->operands[0] = a, term->operands[1] = square ? NULL : b, term->operands[2] = c;
    term_fold(term);
    return term;
}

Function *formula_finish(Formula *formula, Term *root)
{
    formula->root = root;
    if (root->kind != TERM_NUMBER)
        return &formula->function;
    Function *constant = function_constant(root->values[0]);
    formula_destroy(formula);
    return constant;
}
