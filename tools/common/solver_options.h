// The options that shape the solver, and so its memory. agca-solve and agca-memreport share them.
#pragma once

#include "formats/stage/viscosity_file.h"
#include "solver/plan.h"
#include "tools/common/tool.h"

extern Option solver_options[];

// Collective. What the files say of a problem's size. It leaves what the options say to the caller.
Status solver_problem_size(const Chain *chain, const Mesh *mesh, const ViscositySummary *viscosity,
                           ProblemSize *size);

// The settings that the options ask for. A restart length that they leave open is shortened to fit
// --memory-limit, and `available`, both for all ranks together. Refuses a run that cannot fit.
Status solver_plan(const ProblemSize *size, double available, Plan *plan);
