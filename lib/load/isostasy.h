// The pressure under a model that floats: one that only lithostatic walls hold up.
//
// Those walls bear the background's pressure, which starts at the median height of the top and has
// the median weight at each height. A floating model needs the means, or it would sink for ever.
#pragma once

#include "boundary/null_space.h"
#include "load/traction.h"

// Collective. Sets the `support` of each part that floats, so that its net vertical force vanishes.
// `load` is additive, with the body's and the walls' loads in units of `force_unit`, and is changed
// to match.
void isostasy_balance(Tractions *tractions, const NullSpace *rigid_modes, double force_unit,
                      Field load);
