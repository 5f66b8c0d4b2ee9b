// Copies a group of an input file into the file being written, on any number of ranks.
#pragma once

#include "formats/io/writer.h"

// Collective. Makes the subgroup `name` of the hashed group `parent`, with the attributes and the
// tables of `source` but not its subgroups. The tables enter the hash, and `parent` stays current.
void group_copy(Writer *writer, hid_t source, const char *parent, const char *name);
