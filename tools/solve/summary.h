// How a solve went: its convergence, inner solvers, time, memory and communication.
#pragma once

#include "analysis/diagnosis.h"
#include "base/parallel.h"
#include "solver/solver.h"
#include "stokes/stokes.h"
#include "tools/common/tool.h"

int64_t summary_count_unknowns(const Stokes *stokes);

// The others are collective. They add to the report, tell the user, or both.

void summary_of_setup(const Stokes *stokes, const Settings *settings);
// Says what the latest change of course was.
void summary_of_change(const SolverRecord *record);
void summary_of_settings(const Stokes *stokes, const Settings *settings, double predicted_bytes,
                         Report *report);
// `before` is the traffic when the iteration began.
void summary_of_iteration(const KrylovResult *result, const SolverRecord *record,
                          const Layout *velocity, Traffic before, Report *report);
void summary_of_resources(double seconds, Report *report);

// STATUS_OK, or STATUS_NOT_CONVERGED with an explanation.
Status summary_verdict(const KrylovResult *result, const Settings *settings,
                       const Diagnosis *diagnosis);
