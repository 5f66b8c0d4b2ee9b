// Which macros get Galerkin operators, in a stage file; see marks_file.md. All functions are
// collective.
#pragma once

#include "formats/stage/output.h"
#include "mesh/mesh.h"

// Per macro. All borrowed.
typedef struct {
    const char *rule;
    double threshold; // 0 for a rule that has none
    const bool *marked;
    const double *gradient, *ratio; // what the rules measure
} Marks;

Status marks_file_write(const Output *output, const Mesh *mesh, const Marks *marks);
// Gives one mark per macro of the whole mesh. The caller frees them.
Status marks_file_read(const Chain *chain, const Mesh *mesh, bool **marked);
