// The fastest PETSc options that we found. tests/bench/README.md lists what else was tried.
#pragma once

#include "function/sinker.h"

#include <petscsys.h>

// Call it before PETSc starts, so that PETSC_OPTIONS overrides them.
PetscErrorCode tuning_set_defaults(SinkerShape shape);
