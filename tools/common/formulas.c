#include "tools/common/formulas.h"

#include "function/expression.h"

Status formulas_parse(const char *option, const char *text, int count, Function *functions[])
{
    const Status status = expression_parse_list(text, count, functions);
    return status == STATUS_OK ? status : FAIL(status, "%s: %s", option, status_message());
}
