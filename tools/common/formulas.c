#include "tools/common/formulas.h"

#include "formula/expression.h"
#include "tools/common/table_function.h"

#include <string.h>

static TextList field_texts;

Option field_options[] = {
    {"--field", "NAME=FILE",
     "make a grid or profile a variable of the formulas; may be repeated. " TABLE_SETTINGS_HELP,
     .texts = &field_texts},
    {0},
};

typedef struct {
    char *name;
    TableSource *source;
} Declaration;

static Scope scope;
static LIST(Declaration) declarations; // of the scope's fields

static Status declare(const char *text)
{
    const size_t length = strcspn(text, "=");
    EXPECT(text[length] && text[length + 1], "'%s' is not NAME=FILE", text);
    LIST_PUSH(declarations, (Declaration){.name = NEW(char, length + 1)});
    Declaration *field = &declarations.items[declarations.count - 1];
    memcpy(field->name, text, length);
    TRY(expression_declare(&scope, field->name));
    return table_source_parse(text + length + 1, field->name, &field->source);
}

static Status blame(const char *option, Status status)
{
    return status == STATUS_OK ? status : FAIL(status, "%s: %s", option, status_message());
}

Status formulas_declare_fields(void)
{
    for (size_t f = 0; f < field_texts.count; f++)
        TRY(blame("--field", declare(field_texts.items[f])));
    return STATUS_OK;
}

Status formulas_parse(const char *option, const char *text, int count, Function *functions[])
{
    return blame(option, expression_parse_list(&scope, text, count, functions));
}

Status formulas_bind(const Job *job, const Mesh *mesh)
{
    NamedField *fields = scope.fields.items;
    for (size_t f = 0; f < scope.fields.count; f++)
        EXPECT(fields[f].used, "--field %s has no effect, since no formula uses it",
               fields[f].name);
    scope.depth = depth_create(mesh);
    for (size_t f = 0; f < scope.fields.count; f++)
        TRY(table_source_function(declarations.items[f].source, job, mesh, &fields[f].function));
    return STATUS_OK;
}

void formulas_release(void)
{
    for (size_t f = 0; f < scope.fields.count; f++)
        function_destroy(scope.fields.items[f].function);
    for (size_t f = 0; f < declarations.count; f++) {
        memory_free(declarations.items[f].name);
        table_source_destroy(declarations.items[f].source);
    }
    memory_free(declarations.items);
    memory_free(scope.fields.items);
    depth_destroy(scope.depth);
}
