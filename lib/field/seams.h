// The faces between this rank's patches, in a form that lets the exchange work on whole vectors.
//
// A seam joins a face of one batch to a face of another, in all the lanes that meet in that way.
// One permutation of the lanes then serves for all its nodes, on every level.
#pragma once

#include "field/domain.h"

enum { OWNER, OTHER, NO_PARTNER = -1 };

// A face with its vertices in some order, which are the digits of a number in base 4.
enum { FACE_CODES = 64 };

typedef struct {
    int batch[2], face[2];
    int partner[2][LANES]; // for each lane of a side, the lane on the opposite one
} Seam;

// Ordered by the later of their batches.
struct Seams {
    LIST(Seam) all;
    int *first; // per batch, and one more
};

Seams *seams_create(const Domain *domain);
void seams_destroy(Seams *seams);

// Whether the entity is in a seam.
bool seams_cover(const Domain *domain, const Entity *entity);
