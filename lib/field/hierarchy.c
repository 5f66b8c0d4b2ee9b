#include "field/hierarchy.h"

// Nodes per rank. With fewer than the first, a smoothing step takes less time than its messages.
// Gathering costs two more rounds of those, so it aims well above that.
enum { FEWEST_NODES = 1000, GATHERED_NODES = 4000 };

int hierarchy_ranks_for(double nodes, int ranks)
{
    return nodes >= (double)FEWEST_NODES * ranks ? ranks : (int)fmax(1, nodes / GATHERED_NODES);
}

Status hierarchy_create(const Mesh *mesh, const uint64_t *variation, int finest, int coarsest,
                        const TierShape shapes[], Hierarchy **hierarchy)
{
    Hierarchy *self = *hierarchy = NEW(Hierarchy, 1);
    *self = (Hierarchy){finest, coarsest, .tiers = NEW(Tiers, 1)};
    self->tiers->level = finest;
    Shards **shards = self->tiers->shards;
    for (int l = finest; l >= coarsest; l--) {
        const TierShape shape = shapes[l];
        if (l < finest)
            TRY(layout_create(self->domains[l + 1], l, &self->restricted[l]));
        if (l < finest && shape.depth == shards[l + 1]->depth &&
            shape.ranks == shards[l + 1]->team) {
            shards[l] = shards[l + 1];
            self->domains[l] = self->domains[l + 1];
            self->layouts[l] = self->restricted[l];
            continue;
        }
        TRY(partition_mesh(mesh, variation, shape.depth, shape.ranks, &shards[l]));
        self->domains[l] = domain_create(shards[l], variation);
        TRY(layout_create(self->domains[l], l, &self->layouts[l]));
    }
    return STATUS_OK;
}

void hierarchy_destroy(Hierarchy *hierarchy)
{
    if (!hierarchy)
        return;
    for (int l = hierarchy->coarsest; l <= hierarchy->finest; l++) {
        const bool own_domain =
            l == hierarchy->finest || hierarchy->domains[l] != hierarchy->domains[l + 1];
        layout_destroy(hierarchy->restricted[l]);
        if (own_domain) {
            layout_destroy(hierarchy->layouts[l]);
            domain_destroy(hierarchy->domains[l]);
        }
    }
    tiers_destroy(hierarchy->tiers);
    memory_free(hierarchy);
}
