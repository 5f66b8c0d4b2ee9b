// Printing of one element's matrix, as the solver would use it.
#pragma once

#include "formats/stage/chain.h"
#include "operator/galerkin.h"

typedef struct {
    int macro, level, index;
} ElementAddress;

// Collective. An operators file gives what it stores. From a marks file, the matrix is formed in
// `storage`.
Status print_element_matrix(const Chain *input, const Mesh *mesh, ElementAddress element,
                            Storage storage);
