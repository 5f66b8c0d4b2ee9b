#include "formula/term.h"

#include "base/simd.h"

#define EACH(formula)               \
    for (int p = 0; p < count; p++) \
        out[p] = (formula);         \
    break

// Anything but 0 is true, NaN included. Unlike fmin and fmax, min and max pass a NaN on.
VECTORISED static void apply(const Term *term, int count, const double *a, const double *b,
                             double *restrict out)
{
    if (term->many) {
        term->many(count, a, b, out);
        return;
    }
    switch (term->kind) {
    case TERM_NEGATE:
        EACH(-a[p]);
    case TERM_NOT:
        EACH(a[p] == 0 ? 1.0 : 0.0);
    case TERM_SQUARE:
        EACH(a[p] * a[p]);
    case TERM_ABS:
        EACH(fabs(a[p]));
    case TERM_SQRT:
        EACH(sqrt(a[p]));
    case TERM_STAIRS:
    case TERM_UNARY:
        EACH(term->unary(a[p]));
    case TERM_ADD:
        EACH(a[p] + b[p]);
    case TERM_SUBTRACT:
        EACH(a[p] - b[p]);
    case TERM_MULTIPLY:
        EACH(a[p] * b[p]);
    case TERM_DIVIDE:
        EACH(a[p] / b[p]);
    case TERM_LESS:
        EACH(a[p] < b[p] ? 1.0 : 0.0);
    case TERM_AT_MOST:
        EACH(a[p] <= b[p] ? 1.0 : 0.0);
    case TERM_EQUAL:
        EACH(a[p] == b[p] ? 1.0 : 0.0);
    case TERM_UNEQUAL:
        EACH(a[p] != b[p] ? 1.0 : 0.0);
    case TERM_AND:
        EACH(((a[p] != 0) & (b[p] != 0)) ? 1.0 : 0.0);
    case TERM_OR:
        EACH(((a[p] != 0) | (b[p] != 0)) ? 1.0 : 0.0);
    case TERM_MIN:
        EACH(b[p] < a[p] || isnan(b[p]) ? b[p] : a[p]);
    case TERM_MAX:
        EACH(b[p] > a[p] || isnan(b[p]) ? b[p] : a[p]);
    default:
        EACH(term->binary(a[p], b[p]));
    }
}

static double apply_once(const Term *term, double a, double b)
{
    double values[ELEMENTARY_GROUP];
    apply(term, 1, (double[ELEMENTARY_GROUP]){a}, (double[ELEMENTARY_GROUP]){b}, values);
    return values[0];
}

void term_set_number(Term *term, double value)
{
    *term = (Term){.kind = TERM_NUMBER};
    for (int p = 0; p < TERM_CHUNK; p++)
        term->values[p] = value;
}

void term_fold(Term *term)
{
    double numbers[LENGTH(term->operands)] = {0};
    for (int o = 0; o < LENGTH(numbers) && term->operands[o]; o++) {
        if (term->operands[o]->kind != TERM_NUMBER)
            return;
        numbers[o] = term->operands[o]->values[0];
    }
    term_set_number(term, term->kind == TERM_CHOICE ? numbers[numbers[0] != 0 ? 1 : 2]
                                                    : apply_once(term, numbers[0], numbers[1]));
}

static void load(Term *term, const Scope *scope, const Points *points)
{
    if (term->kind == TERM_COORDINATE) {
        chart_map(scope->depth, term->variable, points, term->values);
    } else {
        Function *field = scope->fields.items[term->variable].function;
        field->evaluate(field, points, term->values);
    }
    term->loaded = true;
}

// The conditions, and the first operands of && and ||, are usually alike at neighbouring points.
static int count_true(const Term *term, int count)
{
    int sum = 0;
    for (int p = 0; p < count; p++)
        sum += term->values[p] != 0;
    return sum;
}

static void choose(Term *term, const Scope *scope, const Points *points)
{
    Term *condition = term->operands[0], *then = term->operands[1], *otherwise = term->operands[2];
    const int true_count = count_true(condition, points->count);
    if (true_count > 0)
        term_evaluate(then, scope, points);
    if (true_count < points->count)
        term_evaluate(otherwise, scope, points);
    for (int p = 0; p < points->count; p++) {
        const double a = then->values[p], b = otherwise->values[p];
        term->values[p] = condition->values[p] != 0 ? a : b;
    }
}

void term_evaluate(Term *term, const Scope *scope, const Points *points)
{
    if (term->kind <= TERM_FIELD) {
        if (term->kind != TERM_NUMBER && !term->loaded)
            load(term, scope, points);
        return;
    }
    Term *a = term->operands[0];
    term_evaluate(a, scope, points);
    if (term->kind == TERM_CHOICE) {
        choose(term, scope, points);
        return;
    }
    Term *b = term->kind >= TERM_ADD ? term->operands[1] : a;
    const bool decided = (term->kind == TERM_AND && count_true(a, points->count) == 0) ||
                         (term->kind == TERM_OR && count_true(a, points->count) == points->count);
    if (b != a && !decided)
        term_evaluate(b, scope, points);
    apply(term, points->count, a->values, b->values, term->values);
}

static const Range UNKNOWN = {NAN, NAN};

static Range finite_or_unknown(Range range)
{
    return isfinite(range.low) && isfinite(range.high) ? range : UNKNOWN;
}

// The truth values, 0 or 1, that a range holds.
static Range truth(Range range)
{
    return (Range){range.low > 0 || range.high < 0, !(range.low == 0 && range.high == 0)};
}

static Range magnitude(Range range)
{
    const double nearest = range.low > 0 ? range.low : range.high < 0 ? -range.high : 0;
    return isnan(range.low) ? UNKNOWN : (Range){nearest, MAX(-range.low, range.high)};
}

// For an operation that is monotonic in each operand. Rounding is too, so the result is exact.
static Range at_corners(const Term *term, Range a, Range b)
{
    Range range = EMPTY_RANGE;
    for (int corner = 0; corner < 4; corner++) {
        const double value =
            apply_once(term, corner & 1 ? a.high : a.low, corner & 2 ? b.high : b.low);
        if (!isfinite(value))
            return UNKNOWN;
        range = range_with(range, value);
    }
    return range;
}

static Range operation_range(const Term *term, Range a, Range b)
{
    const bool single = a.low == a.high && b.low == b.high;
    switch (term->kind) {
    case TERM_NOT:
    case TERM_AND:
    case TERM_OR:
        return at_corners(term, truth(a), truth(b));
    case TERM_LESS:
    case TERM_AT_MOST:
        return isnan(a.low + b.low) ? (Range){0, 1} : at_corners(term, a, b);
    case TERM_EQUAL:
    case TERM_UNEQUAL:
        return single || a.high < b.low || b.high < a.low ? at_corners(term, a, b) : (Range){0, 1};
    case TERM_SQUARE:
    case TERM_ABS:
        return at_corners(term, magnitude(a), b);
    case TERM_DIVIDE:
        return truth(b).low == 1 ? at_corners(term, a, b) : UNKNOWN;
    case TERM_STAIRS:
        return isnan(a.low) ? UNKNOWN : at_corners(term, a, b);
    case TERM_UNARY:
        return single ? at_corners(term, a, b) : UNKNOWN;
    case TERM_BINARY: // atan2 tells 0 from -0, which a range does not
        return single && a.low != 0 && b.low != 0 ? at_corners(term, a, b) : UNKNOWN;
    default:
        return at_corners(term, a, b);
    }
}

static Range field_range(Function *field, const Bounds *box, int region)
{
    double value = 0;
    const bool constant = field->is_constant && field->is_constant(field, box, region, &value);
    return constant ? finite_or_unknown((Range){value, value}) : UNKNOWN;
}

Range term_range(const Term *term, const Scope *scope, const Bounds *box, int region)
{
    if (term->kind == TERM_NUMBER)
        return finite_or_unknown((Range){term->values[0], term->values[0]});
    if (term->kind == TERM_COORDINATE)
        return finite_or_unknown(chart_range(scope->depth, term->variable, box));
    if (term->kind == TERM_FIELD)
        return field_range(scope->fields.items[term->variable].function, box, region);
    Term *const *operands = term->operands;
    const Range a = term_range(operands[0], scope, box, region);
    if (term->kind != TERM_CHOICE)
        return operation_range(
            term, a, term->kind >= TERM_ADD ? term_range(operands[1], scope, box, region) : a);
    const Range taken = truth(a);
    const Range first = term_range(operands[taken.high == 1 ? 1 : 2], scope, box, region);
    if (taken.low == taken.high || isnan(first.low))
        return first;
    const Range second = term_range(operands[2], scope, box, region);
    return isnan(second.low) ? UNKNOWN : range_join(first, second);
}
