// The two tables of agca-memreport, on standard output and in the report.
#pragma once

#include "solver/footprint.h"
#include "tools/common/report.h"

#include <stdio.h>

// A vector is `dofs` numbers in double.
void tables_paper(const ProblemSize *size, int restart, double dofs, FILE *stream, Report *report);
void tables_footprint(const Footprint *footprint, int ranks, double dofs, FILE *stream,
                      Report *report);
