// Element values from one set of parts to another, which has parts as large or larger. All
// functions are collective, and the results do not depend on how the mesh was cut or dealt.
#pragma once

#include "coefficient/element_values.h"
#include "mesh/parts.h"

// The same values, on `to`.
ElementValues *regroup_values(const ElementValues *values, const Parts *from, const Parts *to);
// The values one level down, on `to`.
ElementValues *regroup_coarsened(const ElementValues *values, Blend blend, const Parts *from,
                                 const Parts *to);

// The values of a level that is not finer, counted from the macros. They stay on `from` unless the
// level lies above those parts. Its elements are then parts themselves, and dealt in order.
ElementValues *regroup_to_level(const ElementValues *values, Blend blend, const Parts *from,
                                int level);

// The leaves as whole macros would have them, for parts that are dealt in order. A leaf that covers
// several parts lies in the slot of the first, and leaves the others empty.
ElementValues *regroup_as_macros(const ElementValues *values, const Parts *parts);
