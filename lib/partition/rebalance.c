#include "partition/rebalance.h"

#include <limits.h>

enum { MOST_ROUNDS = 200, FAR = INT_MAX / 2 };

typedef struct {
    int size;
    int distance;            // in groups, to one that has room
    int macro, target, gain; // its best move: towards room, with most faces joined and fewest cut
} Group;

// The group beyond a side, which on the boundary is the macro's own.
static int beyond(const Mesh *mesh, const int *group_of, int side)
{
    const int other = mesh->neighbours[side / 4][side % 4];
    return group_of[(other == NO_NEIGHBOUR ? side : other) / 4];
}

static void measure_distances(const Mesh *mesh, const int *group_of, Group *groups)
{
    for (bool shortened = true; shortened;) {
        shortened = false;
        for (int side = 0; side < 4 * mesh->macro_count; side++) {
            const int through = groups[beyond(mesh, group_of, side)].distance + 1;
            Group *own = &groups[group_of[side / 4]];
            shortened = shortened || through < own->distance;
            own->distance = MIN(own->distance, through);
        }
    }
}

static void choose_moves(const Mesh *mesh, const int *group_of, Group *groups)
{
    for (int side = 0; side < 4 * mesh->macro_count; side++) {
        const int macro = side / 4, target = beyond(mesh, group_of, side);
        Group *own = &groups[group_of[macro]];
        if (groups[target].distance >= own->distance)
            continue;
        int gain = 0;
        for (int other = 4 * macro; other < 4 * macro + 4; other++)
            gain += (beyond(mesh, group_of, other) == target) -
                    (beyond(mesh, group_of, other) == group_of[macro]);
        if (gain > own->gain)
            *own = (Group){own->size, own->distance, macro, target, gain};
    }
}

void rebalance(const Mesh *mesh, int group_count, int most, int *group_of)
{
    SCOPED Group *groups = NEW(Group, group_count);
    for (int m = 0; m < mesh->macro_count; m++)
        groups[group_of[m]].size++;
    for (int round = 0, moves = 1; round < MOST_ROUNDS && moves > 0; round++) {
        for (Group *group = groups; group < groups + group_count; group++)
            *group = (Group){group->size, group->size < most ? 0 : FAR, .gain = INT_MIN};
        measure_distances(mesh, group_of, groups);
        choose_moves(mesh, group_of, groups);
        moves = 0;
        for (Group *group = groups; group < groups + group_count; group++) {
            if (group->size <= most || group->gain == INT_MIN)
                continue;
            group_of[group->macro] = group->target;
            group->size--;
            groups[group->target].size++;
            moves++;
        }
    }
}
