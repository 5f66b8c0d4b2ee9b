// Gram-Schmidt on a few vectors that are known only by their inner products.
#pragma once

#include <stdbool.h>

// `gram` and `basis` are n x n. Row j of `basis` combines vectors 0 to j into one that is
// orthogonal to the rows before it. It has length 1 if `independent[j]`, and is otherwise a null
// combination.
void dense_orthonormalise(int n, const double *gram, double *basis, bool *independent);
