// The grammar, from the loosest binding to the tightest:
//
//   choice  = binary ["?" choice ":" choice]
//   binary  = unary {operator unary}             by the precedence in OPERATORS, from the left
//   unary   = ("-" | "+" | "!") unary | primary ["^" unary]
//   primary = number | name | name "(" choice {"," choice} ")" | "(" choice ")"
#include "formula/expression.h"

#include "formula/formula.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { EXCERPT = 60 };       // bytes of the text that a message quotes
enum { MAX_NESTING = 4000 }; // bounds the recursion; the longest chain of choices has fewer

static const char DIGITS[] = "0123456789";
static const char NAME_CHARACTERS[] =
    "_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

typedef struct {
    const char *symbol;
    int precedence;
    TermKind kind;
    bool swapped; // a > b is b < a
} BinaryOperator;

// A symbol comes before any that it starts with.
static const BinaryOperator OPERATORS[] = {
    {"||", 1, TERM_OR, false},      {"&&", 2, TERM_AND, false},     {"==", 3, TERM_EQUAL, false},
    {"!=", 3, TERM_UNEQUAL, false}, {"<=", 3, TERM_AT_MOST, false}, {">=", 3, TERM_AT_MOST, true},
    {"<", 3, TERM_LESS, false},     {">", 3, TERM_LESS, true},      {"+", 4, TERM_ADD, false},
    {"-", 4, TERM_SUBTRACT, false}, {"*", 5, TERM_MULTIPLY, false}, {"/", 5, TERM_DIVIDE, false}};

typedef enum { WITHOUT_VARIABLES, WITHOUT_MESH, WITH_MESH } Variables;

typedef struct {
    const char *text, *at;
    Variables allowed;
    Scope *scope;
    Formula *formula;
    int nesting;
} Parser;

static Status refuse(const Parser *parser, const char *cause)
{
    const char *text = parser->text;
    const size_t length = strlen(text), position = (size_t)(parser->at - text);
    const size_t first = length <= EXCERPT || position < EXCERPT / 2 ? 0 : position - EXCERPT / 2;
    return FAIL(STATUS_BAD_USAGE, "%s at position %zu of '%s%.*s%s'", cause, position + 1,
                first > 0 ? "..." : "", EXCERPT, text + first,
                length - first > EXCERPT ? "..." : "");
}

// Explains the text at hand by a habit from another language, or else as `otherwise`.
static Status refuse_symbol(const Parser *parser, const char *otherwise)
{
    const char *at = parser->at;
    if (*at == '=')
        return refuse(parser, "an assignment (write == to compare)");
    if (*at == '*' && at > parser->text && at[-1] == '*')
        return refuse(parser, "an unknown operator (write ^ for a power)");
    if (*at == '&' || *at == '|')
        return refuse(parser, "an unknown operator (write && for and, and || for or)");
    if (!isascii(*at))
        return refuse(parser, "a character outside ASCII");
    return refuse(parser, *at == '"' ? "an unexpected quote" : otherwise);
}

static char peek(Parser *parser)
{
    while (*parser->at > '\0' && *parser->at <= ' ')
        parser->at++;
    return *parser->at;
}

static bool accept(Parser *parser, char symbol)
{
    const bool found = peek(parser) == symbol;
    parser->at += found;
    return found;
}

static Term *add_pair(Parser *parser, TermKind kind, Term *a, Term *b)
{
    return formula_operation(parser->formula, &(Builtin){.kind = kind}, a, b, NULL);
}

static Status parse_choice(Parser *parser, Term **term);

// strtod() would read on into a hexadecimal number.
static Status parse_number(Parser *parser, Term **term)
{
    char *end = NULL;
    const bool hexadecimal = parser->at[0] == '0' && tolower(parser->at[1]) == 'x';
    const double value = strtod(parser->at, &end);
    if (end == parser->at || hexadecimal)
        return refuse(parser, "a malformed number");
    if (!isfinite(value))
        return refuse(parser, "a number beyond 1.8e308");
    parser->at = end;
    *term = formula_number(parser->formula, value);
    return STATUS_OK;
}

static Status parse_closing(Parser *parser)
{
    if (accept(parser, ')'))
        return STATUS_OK;
    return refuse_symbol(parser, *parser->at ? "a syntax error" : "a missing ')'");
}

static Status parse_call(Parser *parser, const Builtin *function, Term **term)
{
    if (!accept(parser, '('))
        return refuse(parser, "a missing '(' after a function's name");
    int count = 0;
    for (bool more = peek(parser) != ')'; more; more = accept(parser, ',')) {
        if (count++ == function->arguments)
            return refuse(parser, "too many arguments");
        Term *argument = NULL;
        TRY(parse_choice(parser, &argument));
        *term = count == 1 ? argument
                           : formula_operation(parser->formula, function, *term, argument, NULL);
    }
    if (count < MAX(1, function->arguments) && peek(parser) == ')')
        return refuse(parser, "too few arguments");
    TRY(parse_closing(parser));
    if (function->arguments == 1)
        *term = formula_operation(parser->formula, function, *term, NULL, NULL);
    if (function->averages)
        *term = add_pair(parser, TERM_DIVIDE, *term, formula_number(parser->formula, count));
    return STATUS_OK;
}

static int find_field(const Scope *scope, const char *name, size_t length)
{
    for (size_t f = 0; f < scope->fields.count; f++) {
        const char *known = scope->fields.items[f].name;
        if (strlen(known) == length && !strncmp(known, name, length))
            return (int)f;
    }
    return -1;
}

static Status refuse_name(const Parser *parser)
{
    status_set_message("an unknown name (the variables are x, y, z, r, %slon, lat",
                       parser->allowed == WITH_MESH ? "depth, " : "");
    for (size_t f = 0; f < parser->scope->fields.count; f++)
        status_set_message("%s, %s", status_message(), parser->scope->fields.items[f].name);
    status_set_message("%s)", status_message());
    return refuse(parser, status_message());
}

static Status parse_name(Parser *parser, Term **term)
{
    const size_t length = strspn(parser->at, NAME_CHARACTERS);
    const Builtin *builtin = builtin_find(parser->at, length);
    const int field = find_field(parser->scope, parser->at, length);
    if (parser->allowed == WITHOUT_VARIABLES && (!builtin || builtin->kind == TERM_COORDINATE))
        return refuse(parser, "a name in a value that must not depend on the position");
    if (builtin ? builtin->coordinate == COORDINATE_DEPTH && parser->allowed != WITH_MESH
                : field < 0)
        return refuse_name(parser);
    parser->at += length;
    if (!builtin) {
        parser->scope->fields.items[field].used = true;
        *term = formula_variable(parser->formula, TERM_FIELD, field);
    } else if (builtin->kind == TERM_COORDINATE) {
        *term = formula_variable(parser->formula, TERM_COORDINATE, (int)builtin->coordinate);
    } else if (builtin->kind == TERM_NUMBER) {
        *term = formula_number(parser->formula, builtin->value);
    } else {
        return parse_call(parser, builtin, term);
    }
    return STATUS_OK;
}

static Status parse_primary(Parser *parser, Term **term)
{
    const char first = peek(parser);
    if (accept(parser, '(')) {
        TRY(parse_choice(parser, term));
        return parse_closing(parser);
    }
    if (first == '\0')
        return refuse(parser, "an unexpected end");
    if (first == '.' || strchr(DIGITS, first))
        return parse_number(parser, term);
    return strchr(NAME_CHARACTERS, first) ? parse_name(parser, term)
                                          : refuse_symbol(parser, "a syntax error");
}

static Status parse_unary(Parser *parser, Term **term)
{
    if (++parser->nesting > MAX_NESTING)
        return refuse(parser, "too deep a nesting");
    const char sign = peek(parser);
    if (accept(parser, '-') || accept(parser, '+') || accept(parser, '!')) {
        TRY(parse_unary(parser, term));
        if (sign != '+')
            *term = add_pair(parser, sign == '-' ? TERM_NEGATE : TERM_NOT, *term, NULL);
    } else {
        TRY(parse_primary(parser, term));
        Term *exponent = NULL;
        if (accept(parser, '^')) {
            TRY(parse_unary(parser, &exponent));
            *term =
                formula_operation(parser->formula, builtin_find("pow", 3), *term, exponent, NULL);
        }
    }
    parser->nesting--;
    return STATUS_OK;
}

static const BinaryOperator *peek_operator(Parser *parser)
{
    peek(parser);
    for (int o = 0; o < LENGTH(OPERATORS); o++)
        if (!strncmp(parser->at, OPERATORS[o].symbol, strlen(OPERATORS[o].symbol)))
            return &OPERATORS[o];
    return NULL;
}

// Goes on as long as the operators bind tighter than `precedence`.
static Status parse_binary(Parser *parser, int precedence, Term **term)
{
    TRY(parse_unary(parser, term));
    for (const BinaryOperator *next;
         (next = peek_operator(parser)) && next->precedence > precedence;) {
        parser->at += strlen(next->symbol);
        Term *right = NULL;
        TRY(parse_binary(parser, next->precedence, &right));
        *term = next->swapped ? add_pair(parser, next->kind, right, *term)
                              : add_pair(parser, next->kind, *term, right);
    }
    return STATUS_OK;
}

static Status parse_choice(Parser *parser, Term **term)
{
    static const Builtin CHOICE = {.kind = TERM_CHOICE};
    TRY(parse_binary(parser, 0, term));
    if (!accept(parser, '?'))
        return STATUS_OK;
    Term *then = NULL, *otherwise = NULL;
    parser->nesting++;
    TRY(parse_choice(parser, &then));
    if (!accept(parser, ':'))
        return refuse_symbol(parser, "a missing ':' after '?'");
    TRY(parse_choice(parser, &otherwise));
    parser->nesting--;
    *term = formula_operation(parser->formula, &CHOICE, *term, then, otherwise);
    return STATUS_OK;
}

// The bytes up to a comma outside parentheses, or to the end.
static size_t part_length(const char *text)
{
    size_t end = 0;
    for (long depth = 0; text[end] && (text[end] != ',' || depth > 0); end++)
        depth += (text[end] == '(') - (text[end] == ')');
    return end;
}

static Status parse_part(Parser *parser, Function **function)
{
    if (part_length(parser->at) > MAX_EXPRESSION_LENGTH)
        return FAIL(STATUS_BAD_USAGE, "the expression has %zu characters, and the limit is %d",
                    part_length(parser->at), MAX_EXPRESSION_LENGTH);
    if (peek(parser) == ',' || !*parser->at)
        return refuse(parser, "an empty expression");
    OWNED(formula) Formula *formula = parser->formula = formula_create(parser->scope);
    Term *root = NULL;
    TRY(parse_choice(parser, &root));
    if (peek(parser) != ',' && *parser->at)
        return refuse_symbol(parser, "a syntax error");
    *function = formula_finish(TAKE(formula), root);
    return STATUS_OK;
}

static Status parse_parts(Parser *parser, int count, Function *functions[])
{
    for (int part = 0; part < count; part++) {
        if (part > 0 && !accept(parser, ','))
            return FAIL(STATUS_BAD_USAGE, "'%.*s' needs %d expressions between commas, but has %d",
                        EXCERPT, parser->text, count, part);
        TRY(parse_part(parser, &functions[part]));
    }
    return *parser->at ? refuse(parser, "one comma too many (the decimal mark is a point)")
                       : STATUS_OK;
}

static Status parse(Variables allowed, Scope *scope, const char *text, int count,
                    Function *functions[])
{
    static Scope empty;
    Parser parser = {.text = text, .at = text, .allowed = allowed, .scope = scope ? scope : &empty};
    for (int part = 0; part < count; part++)
        functions[part] = NULL;
    const Status status = parse_parts(&parser, count, functions);
    for (int part = 0; part < count && status != STATUS_OK; part++)
        function_destroy(TAKE(functions[part]));
    return status;
}

Status expression_parse_list(Scope *scope, const char *text, int count, Function *functions[])
{
    return parse(WITH_MESH, scope, text, count, functions);
}

Status expression_parse(const char *text, Function **function)
{
    return parse(WITHOUT_MESH, NULL, text, 1, function);
}

Status expression_parse_number(const char *text, double *value)
{
    OWNED(function) Function *constant = NULL;
    TRY(parse(WITHOUT_VARIABLES, NULL, text, 1, &constant));
    *value = function_at(constant, (Vec3){{0}}, 0);
    return STATUS_OK;
}

Status expression_declare(Scope *scope, const char *name)
{
    const size_t length = strlen(name);
    if (length == 0 || strspn(name, NAME_CHARACTERS) < length || strchr(DIGITS, *name))
        return FAIL(STATUS_BAD_USAGE,
                    "'%s' is no name: use letters, digits and _, and do not start with a digit",
                    name);
    if (builtin_find(name, length) || find_field(scope, name, length) >= 0)
        return FAIL(STATUS_BAD_USAGE, "the name '%s' is taken; choose another", name);
    LIST_PUSH(scope->fields, (NamedField){.name = name});
    return STATUS_OK;
}
