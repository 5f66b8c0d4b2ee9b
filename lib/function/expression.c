#include "function/expression.h"

#include <ctype.h>
#include <muParserDLL.h>
#include <string.h>

enum { EXCERPT = 60 }; // bytes of the text that a message quotes

typedef struct {
    Function function;
    muParserHandle_t parser;
    double x, y, z, r; // the parser holds their addresses
} Expression;

static void evaluate(Function *self, const Points *points, double *values)
{
    Expression *e = (Expression *)self;
    // muparser's bulk mode is no faster, and starts threads.
    for (int p = 0; p < points->count; p++) {
        e->x = points->x[p];
        e->y = points->y[p];
        e->z = points->z[p];
        e->r = sqrt(e->x * e->x + e->y * e->y + e->z * e->z);
        values[p] = mupEval(e->parser);
    }
}

static void release(Function *self)
{
    mupRelease(((Expression *)self)->parser);
}

static double modulo(double a, double b)
{
    return a - b * floor(a / b);
}

// muparser's own min and max drop a NaN unless it comes first.
static double extreme(const double *values, int count, double sign)
{
    double result = values[0];
    for (int v = 1; v < count; v++)
        if (isnan(values[v]) || sign * values[v] > sign * result)
            result = values[v];
    return result;
}

static double minimum(const double *values, int count)
{
    return extreme(values, count, -1);
}

static double maximum(const double *values, int count)
{
    return extreme(values, count, 1);
}

static Expression *expression_create(void)
{
    Expression *e = NEW(Expression, 1);
    e->function = (Function){.evaluate = evaluate, .release = release};
    e->parser = mupCreate(muBASETYPE_FLOAT);
    mupDefineVar(e->parser, "x", &e->x);
    mupDefineVar(e->parser, "y", &e->y);
    mupDefineVar(e->parser, "z", &e->z);
    mupDefineVar(e->parser, "r", &e->r);
    mupDefineConst(e->parser, "pi", M_PI);
    mupDefineConst(e->parser, "_pi", M_PI); // muparser's own has 13 digits
    mupDefineFun1(e->parser, "floor", floor, true);
    mupDefineFun1(e->parser, "ceil", ceil, true);
    mupDefineFun1(e->parser, "erf", erf, true);
    mupDefineFun1(e->parser, "erfc", erfc, true);
    mupDefineFun2(e->parser, "pow", pow, true);
    mupDefineFun2(e->parser, "hypot", hypot, true);
    mupDefineFun2(e->parser, "mod", modulo, true);
    mupDefineMultFun(e->parser, "min", minimum, true);
    mupDefineMultFun(e->parser, "max", maximum, true);
    return e;
}

static Status refuse(const char *text, size_t position, const char *cause)
{
    const size_t length = strlen(text);
    const size_t first = length <= EXCERPT || position < EXCERPT / 2 ? 0 : position - EXCERPT / 2;
    return FAIL(STATUS_BAD_USAGE, "%s at position %zu of '%s%.*s%s'", cause, position + 1,
                first > 0 ? "..." : "", EXCERPT, text + first,
                length - first > EXCERPT ? "..." : "");
}

// What muparser would accept and misread, or explain badly.
static const char *find_trap(const char *at, char before)
{
    if (at[0] == '=' && at[1] != '=' && !(before && strchr("=<>!", before)))
        return "an assignment (write == to compare)";
    if (at[0] == '*' && at[1] == '*')
        return "an unknown operator (write ^ for a power)";
    if (!isascii(at[0]))
        return "a character outside ASCII";
    return at[0] == '"' ? "an unexpected quote" : NULL;
}

// The parser's own messages count from 0, and quote all the rest of the text.
static const char *explain(int code)
{
    // Some of mu::EErrorCodes, which the C header lacks.
    enum { UNKNOWN_TOKEN = 1, EARLY_END = 2, OPEN_PARENTHESIS = 11, TOO_MANY = 14, TOO_FEW = 15 };
    switch (code) {
    case UNKNOWN_TOKEN:
        return "an unknown name or symbol (the variables are x, y, z and r)";
    case EARLY_END:
        return "an unexpected end";
    case OPEN_PARENTHESIS:
        return "a missing ')'";
    case TOO_MANY:
        return "too many arguments";
    case TOO_FEW:
        return "too few arguments";
    default:
        return "a syntax error";
    }
}

// muparser takes "sin (x)" for an unknown name. "sin( x)" keeps every other position.
static void close_up_parentheses(char *text, size_t length)
{
    for (size_t i = length - 1; i > 0; i--)
        if (text[i] == '(' && text[i - 1] == ' ')
            text[i - 1] = '(', text[i] = ' ';
}

// Parses the part of `text` from `first` up to `end`. Positions count in the whole text.
static Status parse_part(const char *text, size_t first, size_t end, Function **function)
{
    if (end - first > MAX_EXPRESSION_LENGTH)
        return FAIL(STATUS_BAD_USAGE, "the expression has %zu characters, and the limit is %d",
                    end - first, MAX_EXPRESSION_LENGTH);
    SCOPED char *part = NEW(char, end - first + 1);
    memcpy(part, text + first, end - first);
    if (!part[strspn(part, " \t\r\n")])
        return refuse(text, first, "an empty expression");
    for (size_t i = 0; part[i]; i++) {
        const char *trap = find_trap(part + i, i > 0 ? part[i - 1] : '\0');
        if (trap)
            return refuse(text, first + i, trap);
    }
    close_up_parentheses(part, end - first);

    Expression *e = expression_create();
    OWNED(function) Function *result = &e->function;
    mupSetExpr(e->parser, part);
    const double value = mupEval(e->parser); // the first evaluation parses
    if (mupError(e->parser)) {
        const size_t position = (size_t)mupGetErrorPos(e->parser); // -1 stands for the end
        return refuse(text, first + MIN(position, end - first),
                      explain(mupGetErrorCode(e->parser)));
    }
    *function = mupGetExprVarNum(e->parser) == 0 ? function_constant(value) : TAKE(result);
    return STATUS_OK;
}

// Where the part that starts at `first` ends: at a comma outside parentheses, or with the text.
static size_t part_end(const char *text, size_t first)
{
    size_t end = first;
    for (long depth = 0; text[end] && (text[end] != ',' || depth > 0); end++)
        depth += (text[end] == '(') - (text[end] == ')');
    return end;
}

static Status parse_parts(const char *text, int count, Function *functions[])
{
    size_t first = 0;
    for (int part = 0; part < count; part++) {
        const size_t end = part_end(text, first);
        TRY(parse_part(text, first, end, &functions[part]));
        if (part + 1 < count && !text[end])
            return FAIL(STATUS_BAD_USAGE, "'%.*s' needs %d expressions between commas, but has %d",
                        EXCERPT, text, count, part + 1);
        // muparser would take "1,5" for 5.
        if (part + 1 == count && text[end])
            return refuse(text, end, "one comma too many (the decimal mark is a point)");
        first = end + 1;
    }
    return STATUS_OK;
}

Status expression_parse_list(const char *text, int count, Function *functions[])
{
    for (int part = 0; part < count; part++)
        functions[part] = NULL;
    const Status status = parse_parts(text, count, functions);
    for (int part = 0; part < count && status != STATUS_OK; part++)
        function_destroy(TAKE(functions[part]));
    return status;
}

Status expression_parse(const char *text, Function **function)
{
    return expression_parse_list(text, 1, function);
}
