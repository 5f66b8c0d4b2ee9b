// Fields without their spare copies, for storing many of them.
//
// A packed field has the owners' numbers only, in the order of memory. A packed array may start
// where the field does, or before it, so both ways work in place.
#pragma once

#include "field/field.h"

// In vectors of LANES numbers. At most field_length().
size_t packing_length(const Layout *layout, int components);

// From a consistent or an owned field. Both have the same precision.
void packing_pack(Field field, Array packed);
// To an owned field.
void packing_unpack(Array packed, Field field);
