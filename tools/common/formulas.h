// The formulas that a user types as an option's value, and the fields that are their variables. A
// tool declares the fields, parses its formulas, reads its mesh, and then binds them all to it.
#pragma once

#include "function/function.h"
#include "mesh/mesh.h"
#include "tools/common/tool.h"

extern Option field_options[];

// Collective. Checks --field, before any input is read.
Status formulas_declare_fields(void);

// Parses exactly `count` formulas between commas. An error names `option`. The caller destroys each
// function, and on failure there are none. They may be evaluated only after formulas_bind().
Status formulas_parse(const char *option, const char *text, int count, Function *functions[]);

// Collective. Reads the fields, and measures depth from the top of this mesh.
Status formulas_bind(const Job *job, const Mesh *mesh);

// Collective. Frees the fields, after the last evaluation.
void formulas_release(void);
