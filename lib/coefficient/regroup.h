// Element values from one set of shards to another, which has shards as large or larger. All
// functions are collective, and the results do not depend on how the mesh was cut or dealt.
#pragma once

#include "coefficient/element_values.h"
#include "partition/shards.h"

// The same values, on `to`.
ElementValues *regroup_values(const ElementValues *values, const Shards *from, const Shards *to);
// The values one level down, on `to`.
ElementValues *regroup_coarsened(const ElementValues *values, Blend blend, const Shards *from,
                                 const Shards *to);

// The values of a level that is not finer, counted from the macros. They stay on `from` unless the
// level lies above those shards. Its elements are then shards themselves, and dealt in order.
ElementValues *regroup_to_level(const ElementValues *values, Blend blend, const Shards *from,
                                int level);

// The leaves as whole macros would have them, for shards that are dealt in order. A leaf that
// covers several shards lies in the slot of the first, and leaves the others empty.
ElementValues *regroup_as_macros(const ElementValues *values, const Shards *shards);
