#include "field/seams.h"

#include "base/sort.h"

#include <string.h>

// The two copies of a face. Those with equal keys share a seam.
typedef struct {
    int last_batch, batch[2], face[2];
    int lane[2];
} Stitch;

enum { STITCH_KEYS = 5 };

bool seams_cover(const Domain *domain, const Entity *entity)
{
    const Incidence *sides = &domain->incidences.items[entity->first];
    return entity->vertex_count == 3 && entity->count == 2 && sides[OWNER].patch >= 0 &&
           sides[OTHER].patch >= 0;
}

// The vertices are taken in the order in which the owner's ascend.
static int face_code(const Incidence *side, const Incidence *owner)
{
    int code = 0;
    for (int vertex = 3; vertex >= 0; vertex--)
        for (int v = 0; v < 3; v++)
            if (owner->vertex[v] == vertex)
                code = 4 * code + side->vertex[v];
    return code;
}

static Stitch stitch_of(const Domain *domain, const Incidence sides[2])
{
    Stitch stitch = {0};
    for (int side = OWNER; side <= OTHER; side++) {
        const int place = domain->patches[sides[side].patch].place;
        stitch.last_batch = MAX(stitch.last_batch, place / LANES);
        stitch.batch[side] = place / LANES;
        stitch.lane[side] = place % LANES;
        stitch.face[side] = face_code(&sides[side], &sides[OWNER]);
    }
    return stitch;
}

static void add_stitch(Seams *seams, const Stitch *stitch, bool like_the_last)
{
    if (!like_the_last) {
        Seam seam = {{stitch->batch[OWNER], stitch->batch[OTHER]},
                     .face = {stitch->face[OWNER], stitch->face[OTHER]}};
        memset(seam.partner, NO_PARTNER, sizeof seam.partner);
        LIST_PUSH(seams->all, seam);
    }
    for (int side = OWNER; side <= OTHER; side++)
        seams->all.items[seams->all.count - 1].partner[side][stitch->lane[side]] =
            stitch->lane[!side];
}

Seams *seams_create(const Domain *domain)
{
    SCOPED Stitch *stitches = NEW(Stitch, 2 * domain->patch_count);
    size_t count = 0;
    for (const Entity *e = domain->entities.items;
         e < domain->entities.items + domain->entities.count; e++)
        if (seams_cover(domain, e))
            stitches[count++] = stitch_of(domain, &domain->incidences.items[e->first]);
    sort_records(stitches, count, sizeof *stitches, STITCH_KEYS);

    Seams *seams = NEW(Seams, 1);
    seams->first = NEW(int, domain->batch_count + 1);
    const Stitch *s = stitches;
    for (int batch = 0; batch < domain->batch_count; batch++) {
        for (; s < stitches + count && s->last_batch == batch; s++)
            add_stitch(seams, s, s > stitches && !memcmp(s, s - 1, sizeof(int[STITCH_KEYS])));
        seams->first[batch + 1] = (int)seams->all.count;
    }
    return seams;
}

void seams_destroy(Seams *seams)
{
    if (!seams)
        return;
    memory_free(seams->all.items);
    memory_free(seams->first);
    memory_free(seams);
}
