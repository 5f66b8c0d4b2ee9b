// The pieces of a field of integer classes: within each macro, the groups of elements that have one
// class and are connected through faces. The graph of pieces is about as small as the macro mesh,
// so every rank gets all of it.
#pragma once

#include "coefficient/element_values.h"
#include "mesh/mesh.h"

typedef struct {
    int class;
    int on_boundary;
} Piece;

// Two pieces that share a face.
typedef struct {
    int a, b;
} Contact;

typedef struct {
    size_t count, contact_count;
    Piece *pieces; // numbered macro by macro
    Contact *contacts;
    int *of_leaf; // for each of this rank's leaves
} Pieces;

// Collective. `classes` is on mesh_share(). Returns NULL if there are more than `limit` pieces.
Pieces *pieces_create(const Mesh *mesh, const ElementValues *classes, int64_t limit);
void pieces_destroy(Pieces *pieces);
DEFINE_OWNED(pieces, Pieces)
