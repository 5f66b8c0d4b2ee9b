// The load of the weight of f', in elements that hold relief on a density interface.
//
// That weight is a sheet, which Gauss points miss, and the pressure jumps across it, which a
// continuous one cannot. So the rule integrates the weight along the vertical through each velocity
// node a, which gives that column's own hydrostatic pressure p_a(h). With the basis functions l_a,
//
//     P = sum of l_a p_a(h),    the weight's force = grad P - sum of p_a(h) grad l_a.
//
// The sum is bounded however thin the sheet is, so Gauss points serve for it, and grad P is
// integrated by parts. The rule then adds the integral of (P - I P) div v, where I interpolates in
// the pressure's elements. That is a gradient too: it hands the solver the part of the pressure
// that its elements cannot hold. The velocity's error is of second order, for relief of any height.
#pragma once

#include "load/relief_block.h"

// Per node of a block, in the user's units.
typedef struct {
    Vec3 weight[BLOCK_NODE_COUNT];  // the integrals of the weight's force times the basis functions
    Vec3 subgrid[BLOCK_NODE_COUNT]; // those of (P - I P) div v
} ColumnLoad;

// Over the pressure elements with relief. `corners` are the nodes of the block's finest elements.
void column_rule_integrate(const ReliefBlock *block, const ElementNodes *corners, ColumnLoad *load);
