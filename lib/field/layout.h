// One refinement level of a domain: where each node is stored, and which copies are the same node.
//
// A field's memory is [batch][lattice node][component][lane]. Copy c, numbered without components,
// is lane c % LANES of node c / LANES.
#pragma once

#include "algebra/array.h"
#include "field/seams.h"

// The copies of node g are copies[start[g]] to copies[start[g + 1] - 1], the owner first.
typedef struct {
    LIST(int) start;
    LIST(int) copies;
} CopyGroups;

typedef struct Exchange Exchange;

typedef struct {
    const Domain *domain; // borrowed
    int level;            // counted from the macros
    int patch_level, n;   // counted from the patches; n = 2^patch_level
    int node_count;       // per patch
    int owned_count;      // on this rank
    int64_t global_node_count;

    int face_node_count;
    int *face_nodes;   // for the domain's seams: those inside each face, by its code
    CopyGroups local;  // the other nodes that have several copies, all here
    int *first_local;  // they are ordered by the last batch with a copy; per batch, and one more
    CopyGroups shared; // nodes that other ranks have too
    LIST(bool) owns_shared;
    Exchange *exchange;
    // Of the curved batches: from each patch's first node to the others, in the solver's units.
    Array positions[PRECISION_COUNT];
} Layout;

// Collective.
Status layout_create(const Domain *domain, int level, Layout **layout);
void layout_destroy(Layout *layout);
DEFINE_OWNED(layout, Layout)

static inline int layout_copy(const Layout *layout, int patch, LatticePoint p)
{
    const int place = layout->domain->patches[patch].place;
    return (place / LANES * layout->node_count + lattice_index(p)) * LANES + place % LANES;
}

// The converse. See Patch for the place.
static inline int layout_node_of(const Layout *layout, int copy)
{
    return copy / LANES % layout->node_count;
}

static inline int layout_place_of(const Layout *layout, int copy)
{
    return copy / LANES / layout->node_count * LANES + copy % LANES;
}

static inline int layout_patch_of(const Layout *layout, int copy)
{
    return layout->domain->at_place[layout_place_of(layout, copy)];
}

// The unused lanes of the last batch included.
static inline int layout_copy_count(const Layout *layout)
{
    return layout->domain->batch_count * layout->node_count * LANES;
}

// Where component 0 of a copy lies in a field. The others follow at steps of LANES.
static inline size_t layout_offset(int copy, int components)
{
    return (size_t)copy + (size_t)(copy & -LANES) * (size_t)(components - 1);
}

static inline bool layout_owns(const Layout *layout, int patch, LatticePoint p)
{
    return layout->domain->patches[patch].owned >> lattice_entity(layout->n, p.i, p.j, p.k) & 1;
}

// In the user's units.
static inline Vec3 layout_position(const Layout *layout, int patch, LatticePoint p)
{
    const Patch *in = &layout->domain->patches[patch];
    return map_point(&in->map, lattice_position(&in->shape, layout->patch_level, p));
}

static inline bool layout_batch_is_curved(const Layout *layout, int batch)
{
    return batch < layout->domain->curved_batch_count;
}

// Whether the patch is in such a batch.
static inline bool layout_patch_is_curved(const Layout *layout, int patch)
{
    return layout_batch_is_curved(layout, layout->domain->patches[patch].place / LANES);
}

// A batch of Layout.positions, or NULL if it is flat.
const void *layout_batch_positions(const Layout *layout, int batch, Precision precision);

// The rest is in the solver's units.

// The element between the nodes, but for a translation.
Tetrahedron layout_element(const Layout *layout, int patch, const LatticePoint nodes[4]);
// The volume of a flat patch's elements. Those of a curved one are of about that size.
double layout_element_volume(const Layout *layout, int patch);
// The same for each lane of a batch, and 0 in those unused.
void layout_batch_volumes(const Layout *layout, int batch, double volumes[LANES]);
// The true ones in a curved batch, of the element between these nodes.
void layout_curved_volumes(const Layout *layout, int batch, const int nodes[4],
                           double volumes[LANES]);

// Visits every copy: FOR_EACH_NODE (layout, patch, p) { ... }
#define FOR_EACH_NODE(layout, patch, p)                                     \
    for (int patch = 0; (patch) < (layout)->domain->patch_count; (patch)++) \
        for (LatticePoint p = {0}; (p).i <= (layout)->n; lattice_advance(&(p)))

// The nodes inside an entity, in an order that all its incidences share. Start with `weight` zero;
// each call moves it to the next node, or returns false.
bool layout_next_entity_node(const Layout *layout, const Entity *entity, int weight[3]);
LatticePoint layout_entity_node(const Incidence *incidence, const int weight[3]);
