#include "field/domain.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "field/batching.h"
#include "field/seams.h"
#include "mesh/partition.h"
#include "mesh/refine.h"

#include <string.h>

bool domain_patch_varies(const uint64_t *variation, int depth, int number)
{
    if (!variation)
        return true;
    const uint64_t map = variation[number >> (3 * depth)];
    if (depth == 0)
        return map != 0;
    if (depth == 1)
        return map >> (CHILDREN * (number % CHILDREN)) & 0xff;
    return map >> ((number >> (3 * (depth - 2))) % 64) & 1;
}

static void collect_patches(Domain *domain, const Mesh *refined, const int *ranks,
                            const Cost *costs)
{
    for (int number = 0; number < refined->macro_count; number++)
        domain->patch_count += ranks[number] == parallel_rank();
    domain->batch_count = (domain->patch_count + LANES - 1) / LANES;
    domain->patches = NEW(Patch, domain->patch_count);
    domain->macros.macros = NEW(int, domain->patch_count);
    domain->at_place = NEW(int, LANES * domain->batch_count);
    for (int number = 0, p = 0; number < refined->macro_count; number++) {
        if (ranks[number] != parallel_rank())
            continue;
        const int macro = number >> (3 * domain->depth);
        domain->patches[p] =
            (Patch){number, macro, .shape = mesh_macro(refined, number),
                    .map = map_of(domain->mesh, macro), .owned = 1U << ENTITY_INTERIOR};
        if (p == 0 || domain->patches[p - 1].macro != macro)
            domain->macros.macros[domain->macros.count++] = macro;
        p++;
    }
    batching_place(domain, costs);
}

typedef struct {
    int key[3]; // 1 + the mesh's vertex numbers, descending, then zeros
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
        if (incidence->patch >= 0)
            domain->patches[incidence->patch].entities[incidence_entity(incidence, vertex_count)] =
                (int)domain->entities.count - 1;
    }
    const Incidence *owner = &group->incidence;
    if (owner->rank == parallel_rank())
        domain->patches[owner->patch].owned |= 1U << incidence_entity(owner, vertex_count);
}

static void collect_entities(Domain *domain, const Mesh *refined, const int *ranks)
{
    SCOPED bool *is_local = NEW(bool, refined->vertex_count);
    for (int p = 0; p < domain->patch_count; p++)
        for (int v = 0; v < 4; v++)
            is_local[refined->macros[domain->patches[p].number][v]] = true;

    SCOPED LIST(Candidate) candidates = {0};
    for (int number = 0, next_patch = 0; number < refined->macro_count; number++) {
        const int patch = ranks[number] == parallel_rank() ? next_patch++ : -1;
        for (int entity = 1; entity < ENTITY_INTERIOR; entity++) {
            Candidate candidate = {.incidence = {number, ranks[number], patch, {0}}};
            if (describe(refined->macros[number], entity, is_local, &candidate))
                LIST_PUSH(candidates, candidate);
        }
    }
    sort_records(candidates.items, candidates.count, sizeof(Candidate), 3);
    for (size_t first = 0, end = 0; first < candidates.count; first = end) {
        const Candidate *group = &candidates.items[first];
        while (end < candidates.count &&
               !memcmp(candidates.items[end].key, group->key, sizeof group->key))
            end++;
        add_entity(domain, group, (int)(end - first));
    }
}

Status domain_create(const Mesh *mesh, int depth, const uint64_t *variation, Domain **domain)
{
    REQUIRE(mesh->macro_count * descendant_count(depth) <= MAX_MACROS,
            "the mesh would be split into more than %d patches", MAX_MACROS);
    OWNED(mesh) Mesh *refined = NULL;
    TRY(mesh_refine(mesh, depth, &refined));
    SCOPED Cost *costs = NEW(Cost, refined->macro_count);
    for (int number = 0; number < refined->macro_count; number++)
        costs[number] = mesh_macro_is_curved(mesh, number >> (3 * depth)) ? COST_CURVED
                        : domain_patch_varies(variation, depth, number)   ? COST_VARYING
                                                                          : COST_UNIFORM;
    SCOPED int *ranks = NEW(int, refined->macro_count);
    TRY(partition_mesh(refined, costs, ranks));

    *domain = NEW(Domain, 1);
    **domain = (Domain){.mesh = mesh, .depth = depth, .length = cbrt(mesh_volume(mesh))};
    collect_patches(*domain, refined, ranks, costs);
    collect_entities(*domain, refined, ranks);
    (*domain)->seams = seams_create(*domain);
    return STATUS_OK;
}

void domain_destroy(Domain *domain)
{
    if (!domain)
        return;
    seams_destroy(domain->seams);
    memory_free(domain->patches);
    memory_free(domain->at_place);
    memory_free(domain->macros.macros);
    memory_free(domain->entities.items);
    memory_free(domain->incidences.items);
    memory_free(domain);
}

int64_t *domain_parts(const Domain *domain)
{
    const int64_t per_macro = descendant_count(domain->depth);
    int64_t *parts = NEW(int64_t, domain->patch_count);
    for (int p = 0, slot = 0; p < domain->patch_count; p++) {
        slot += domain->macros.macros[slot] != domain->patches[p].macro;
        parts[p] = slot * per_macro + domain->patches[p].number % per_macro;
    }
    return parts;
}

Tetrahedron domain_scaled_shape(const Domain *domain, int patch)
{
    Tetrahedron shape = domain->patches[patch].shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = vec3_scale(1 / domain->length, shape.vertex[v]);
    return shape;
}
