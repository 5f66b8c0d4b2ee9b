// How a format reaches its stage's group. Only the code in formats/ includes this.
#pragma once

#include "formats/io/reader.h"
#include "formats/io/writer.h"
#include "formats/stage/output.h"

// Borrowed.
hid_t chain_group(const Chain *chain, Stage stage);
// Collective. Ends the reading of a stage: every rank learns of a failure, with the file's name.
Status chain_conclude(const Chain *chain, Stage stage, Status status);

// Collective. Starts a file with the stage's group current, and its input embedded or referred to.
Writer *output_begin(const Output *output, Stage stage);
// The same with a format version other than the input's.
Writer *output_begin_version(const Output *output, Stage stage, int version);
// Collective. Stores the content hash and publishes the file.
Status output_finish(Writer *writer, Stage stage);
