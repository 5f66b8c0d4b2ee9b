#include "field/domain.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "field/batching.h"
#include "field/seams.h"
#include "partition/refine.h"

#include <string.h>

static void collect_patches(Domain *domain, const uint64_t *variation)
{
    const Shards *shards = domain->shards;
    domain->patch_count = shards->count;
    domain->batch_count = (domain->patch_count + LANES - 1) / LANES;
    domain->patches = NEW(Patch, domain->patch_count);
    domain->at_place = NEW(int, LANES * domain->batch_count);
    domain->owned_at_place = NEW(unsigned, LANES * domain->batch_count);
    for (int p = 0; p < shards->count; p++) {
        const int number = shards->numbers[p], macro = shards_macro(shards, p);
        domain->patches[p] = (Patch){number,
                                     macro,
                                     partition_cost(shards->mesh, variation, shards->depth, number),
                                     .shape = shards_shape(shards, p),
                                     .map = map_of(shards->mesh, macro),
                                     .owned = 1U << ENTITY_INTERIOR};
    }
}

typedef struct {
    int key[3]; // 1 + the mesh's vertex numbers, descending, then zeros
    int rank;   // a fourth key
    Incidence incidence;
} Candidate;

// Returns false if the entity has a vertex that no local patch has.
static bool describe(const int vertices[4], int entity, const bool *is_local, Candidate *candidate)
{
    for (int v = 0; v < 4; v++) {
        if (!(entity >> v & 1))
            continue;
        if (!is_local[vertices[v]])
            return false;
        int position = 0;
        for (int w = 0; w < 4; w++)
            position += (entity >> w & 1) && vertices[w] > vertices[v];
        candidate->key[position] = vertices[v] + 1;
        candidate->incidence.vertex[position] = v;
    }
    return true;
}

static void add_entity(Domain *domain, const Candidate *group, int count)
{
    bool local = false;
    for (int c = 0; c < count; c++)
        local = local || group[c].incidence.rank == parallel_rank();
    if (!local)
        return;
    const int vertex_count = 1 + (group->key[1] > 0) + (group->key[2] > 0);
    LIST_PUSH(domain->entities, (Entity){vertex_count, (int)domain->incidences.count, count});
    for (int c = 0; c < count; c++) {
        const Incidence *incidence = &group[c].incidence;
        LIST_PUSH(domain->incidences, *incidence);
        if (incidence->patch < 0)
            continue;
        Patch *patch = &domain->patches[incidence->patch];
        patch->entities[incidence_entity(incidence, vertex_count)] =
            (int)domain->entities.count - 1;
        patch->on_rim |= group[0].rank != group[count - 1].rank;
    }
    const Incidence *owner = &group->incidence;
    if (owner->rank == parallel_rank())
        domain->patches[owner->patch].owned |= 1U << incidence_entity(owner, vertex_count);
}

static void collect_entities(Domain *domain)
{
    SCOPED_SURROUNDINGS Surroundings around = surroundings_create(domain->shards);
    const Mesh *mesh = around.mesh;
    SCOPED int *patches = NEW(int, mesh->macro_count);
    SCOPED bool *is_local = NEW(bool, mesh->vertex_count);
    for (int m = 0; m < mesh->macro_count; m++) {
        patches[m] = shards_find(domain->shards, around.numbers[m]);
        for (int v = 0; v < 4 && patches[m] >= 0; v++)
            is_local[mesh->macros[m][v]] = true;
    }

    SCOPED LIST(Candidate) candidates = {0};
    for (int m = 0; m < mesh->macro_count; m++) {
        const int number = around.numbers[m], rank = shards_holder(domain->shards, number);
        for (int entity = 1; entity < ENTITY_INTERIOR; entity++) {
            Candidate candidate = {.rank = rank, .incidence = {number, rank, patches[m], {0}}};
            if (describe(mesh->macros[m], entity, is_local, &candidate))
                LIST_PUSH(candidates, candidate);
        }
    }
    sort_records(candidates.items, candidates.count, sizeof(Candidate), 4);
    for (size_t first = 0, end = 0; first < candidates.count; first = end) {
        const Candidate *group = &candidates.items[first];
        while (end < candidates.count &&
               !memcmp(candidates.items[end].key, group->key, sizeof group->key))
            end++;
        add_entity(domain, group, (int)(end - first));
    }
}

Domain *domain_create(const Shards *shards, const uint64_t *variation)
{
    Domain *domain = NEW(Domain, 1);
    *domain =
        (Domain){shards, shards->mesh, shards->depth, .length = cbrt(mesh_volume(shards->mesh))};
    collect_patches(domain, variation);
    collect_entities(domain);
    batching_place(domain);
    domain->seams = seams_create(domain);
    return domain;
}

void domain_destroy(Domain *domain)
{
    if (!domain)
        return;
    seams_destroy(domain->seams);
    memory_free(domain->patches);
    memory_free(domain->at_place);
    memory_free(domain->owned_at_place);
    memory_free(domain->entities.items);
    memory_free(domain->incidences.items);
    memory_free(domain);
}

Tetrahedron domain_scaled_shape(const Domain *domain, int patch)
{
    Tetrahedron shape = domain->patches[patch].shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = vec3_scale(1 / domain->length, shape.vertex[v]);
    return shape;
}
