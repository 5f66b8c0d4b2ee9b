// The Galerkin operators and the stiff bodies in a stage file; see operators_file.md. All functions
// are collective.
#pragma once

#include "coefficient/bodies.h"
#include "formats/stage/output.h"
#include "operator/galerkin.h"

// What every rank may know about the whole file.
typedef struct {
    Storage storage;
    int marked_count, body_count;
    int64_t bytes;                 // of Galerkin data
    int64_t leaf_count[MAX_LEVEL]; // of the compact means, per level
    int64_t body_leaf_count;
} OperatorsSummary;

// `galerkin` and `bodies` are on tiers in order. `view_level` may be VIEW_LEVEL_DEFAULT.
Status operators_file_write(const Output *output, const Galerkin *galerkin, const Bodies *bodies,
                            int view_level);

Status operators_file_summary(const Chain *chain, const Mesh *mesh, OperatorsSummary *summary);
// These two read on any tiers and shards. With no bodies, each shard has the single label 0.
Status operators_file_read_galerkin(const Chain *chain, const Tiers *tiers, Galerkin **galerkin);
Status operators_file_read_bodies(const Chain *chain, const Shards *shards, Bodies **bodies);

// The `bytes` of all ranks' operators together.
int64_t operators_file_bytes(const Galerkin *galerkin);
