// The columns of a table that has a point in each row.
#pragma once

#include "formats/input/text/header.h"

// Returns whether the header names all three coordinates.
bool point_columns_find(const Header *header, const Coordinate wanted[3], AxisName names[3]);
// Returns whether there are three columns that may be x, y and z, for all that their names say.
bool point_columns_assume(const Header *header, AxisName names[3]);
// Refuses a unit, a sense or a system of coordinates that a point cannot be given in.
Status point_columns_check(const AxisName names[3]);
