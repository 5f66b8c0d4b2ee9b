// This rank's part of the mesh, as patches in batches.
//
// A patch is a shard, with the lattice inside it. All patches refine to the
// same lattice, so LANES of them form a batch that the kernels treat as one, a patch in each lane.
// Each patch stores all its nodes: those on a face, edge or vertex have a copy in every patch
// there.
#pragma once

#include "base/simd.h"
#include "geometry/map.h"
#include "partition/partition.h"

typedef struct {
    int number; // of its shard
    int macro;
    Cost cost;
    bool on_rim;       // it touches another rank's
    int place;         // LANES * batch + lane
    Tetrahedron shape; // straight, in the user's units
    Map map;           // its macro's
    unsigned owned;    // bit e: of all copies of entity e (see lattice_entity), this is the owner
    int entities[ENTITY_INTERIOR]; // in Domain.entities
} Patch;

// One patch's view of a face, edge or vertex.
typedef struct {
    int number, rank;
    int patch;     // index in Domain.patches, if the rank is this one
    int vertex[3]; // the patch's vertices that span the entity, in an order that all patches share
} Incidence;

// A face, edge or vertex of a local patch. Its incidences ascend by rank, and the first is the
// owner.
typedef struct {
    int vertex_count;
    int first, count; // in Domain.incidences
} Entity;

typedef struct Seams Seams;

typedef struct {
    const Shards *shards; // borrowed, with a slot for each patch
    const Mesh *mesh;     // theirs, like the depth
    int depth;
    double length; // the solver's unit: the cube root of the mesh's volume
    int patch_count, batch_count;
    int curved_batch_count; // the first batches; the last of them may also have flat patches
    int rim_batch_count;    // the batches after these have no patch on the rim
    Patch *patches;         // by ascending number
    int *at_place;          // the patch in each place, or -1 in the unused lanes of the last batch
    unsigned *owned_at_place; // its `owned`, or 0, for kernels to read without the whole Patch
    LIST(Entity) entities;    // in the same order on all ranks
    LIST(Incidence) incidences;
    Seams *seams;
} Domain;

// `variation` is as for partition_cost(). It serves only to gather the uniform patches in batches
// of their own, like the curved.
Domain *domain_create(const Shards *shards, const uint64_t *variation);
void domain_destroy(Domain *domain);
DEFINE_OWNED(domain, Domain)

static inline LatticeElement domain_patch_in_macro(const Domain *domain, int number)
{
    return lattice_element(domain->depth, number % descendant_count(domain->depth));
}

// A patch's shape in the solver's units.
Tetrahedron domain_scaled_shape(const Domain *domain, int patch);

static inline int incidence_entity(const Incidence *incidence, int vertex_count)
{
    int entity = 0;
    for (int v = 0; v < vertex_count; v++)
        entity |= 1 << incidence->vertex[v];
    return entity;
}
