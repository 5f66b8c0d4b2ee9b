// An input file together with all the stages upstream of it, whether embedded or referred to.
#pragma once

#include "base/memory.h"
#include "base/status.h"
#include "formats/stage/stage.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Chain Chain;

// Collective. Opens a file of a stage from `first` to `last`, and verifies the content hashes of
// it and of everything upstream. The path "-" is standard input. If `first` is the solution, its
// own copies of the mesh and of the finest viscosity take the place of all that is upstream.
Status chain_open(const char *path, Stage first, Stage last, Chain **chain);
// The same without the stages upstream.
Status chain_open_alone(const char *path, Stage stage, Chain **chain);
void chain_destroy(Chain *chain);
DEFINE_OWNED(chain, Chain)

// The highest format version of its files.
int chain_version(const Chain *chain);
// The stage of the file that was named.
Stage chain_stage(const Chain *chain);
uint64_t chain_hash(const Chain *chain, Stage stage);
// The path of the file that holds a stage, or NULL if it came through a pipe. Borrowed.
const char *chain_path(const Chain *chain, Stage stage);
// Refuses an output `path` that would replace one of the chain's files.
Status chain_protect(const Chain *chain, const char *path);
