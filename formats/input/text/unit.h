// The unit of a coordinate, and the way that it counts. Both are held in an AxisName.
#pragma once

#include "formats/input/text/words.h"
#include "table/axis_name.h"

// UNIT_NONE for any other word.
Unit unit_of_word(const char *word);
// Reads a unit alone, such as "km" or "degrees_east". Returns false if the text holds anything
// else.
bool unit_read(Span text, AxisName *name);
// Whether the text is a well-known unit that no coordinate of ours can have, such as "GPa".
bool unit_is_foreign(Span text);

// What a text says that is meant to give a unit: "km_downward", "m below sea level", "hPa". Only
// the likes of "degrees_east" imply a coordinate.
AxisName unit_describe(Span text);
// The same for the words of a label, among which those of the coordinate's name are empty. Before a
// bracket or a slash, unknown words are taken for part of the name.
AxisName unit_among(const Words *words, Span label);

// Gives a name the unit, unless it has one. An x or a y in degrees becomes a longitude or a
// latitude. Any other unit that does not suit the coordinate becomes its foreign unit.
void unit_add(AxisName *name, Unit unit);
// The same with all that `from` says of the unit, and of the way that the coordinate counts.
void unit_adopt(AxisName *name, const AxisName *from);
// A depth counts down, and a z or a height up. Records it if the file says otherwise, or so of a z.
void unit_add_sense(AxisName *name, Sense sense);
