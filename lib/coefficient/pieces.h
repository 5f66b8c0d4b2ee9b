// The pieces of a field of integer classes: within each shard of the mesh, the groups of elements
// that have one class and are connected through faces. A rank knows its own pieces, and as ghosts
// those of others that touch them.
#pragma once

#include "base/scatter.h"
#include "coefficient/element_values.h"
#include "partition/shards.h"

typedef struct {
    int class;
    bool on_boundary;
} Piece;

// Two pieces that share a face.
typedef struct {
    int a, b;
} Contact;

typedef LIST(Contact) Contacts;

typedef struct {
    int count;       // of this rank's, which are numbered by their first elements
    LIST(Piece) all; // those, and then the ghosts
    Contacts contacts;
    int *of_leaf;
    Scatter *ghosts;
} Pieces;

// Collective. On failure the caller still destroys the pieces.
Status pieces_create(const Shards *shards, const ElementValues *classes, Pieces **pieces);
void pieces_destroy(Pieces *pieces);
DEFINE_OWNED(pieces, Pieces)
