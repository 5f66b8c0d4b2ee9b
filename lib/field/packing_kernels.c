// In a batch, the nodes of an entity all have the same owning lanes. So one permutation per entity
// moves their numbers to the front of a register, and the next register is stored over the rest.
#include "field/packing_kernels.h"

#include "base/kernel.h"

#include <string.h>

typedef struct {
    vindex to_front, from_front;
    vindex owned; // all bits set in those lanes
    int count;
} Owners;

static void find_owners(const Domain *domain, int batch, Owners owners[ENTITY_COUNT][PARTS])
{
    memset(owners, 0, sizeof(Owners[ENTITY_COUNT][PARTS]));
    for (int lane = 0; lane < LANES; lane++) {
        for (unsigned rest = domain->owned_at_place[LANES * batch + lane]; rest; rest &= rest - 1) {
            Owners *of = &owners[__builtin_ctz(rest)][lane / WIDTH];
            of->to_front[of->count] = lane % WIDTH;
            of->from_front[lane % WIDTH] = of->count++;
            of->owned[lane % WIDTH] = -1;
        }
    }
}

static void pack(Field field, Array packed)
{
    real *out = packed.data;
    const int n = field.layout->n;
    const vreal *in = field.array.data;
    for (int batch = 0; batch < field.layout->domain->batch_count; batch++) {
        Owners owners[ENTITY_COUNT][PARTS];
        find_owners(field.layout->domain, batch, owners);
        for (LatticePoint p = {0}; p.i <= n; lattice_advance(&p)) {
            const Owners *of = owners[lattice_entity(n, p.i, p.j, p.k)];
            fetch_ahead(3, in, 0);
            for (int r = 0; r < field.components * PARTS; r++) {
                const vreal front = permute(*in++, of[r % PARTS].to_front);
                memcpy(out, &front, sizeof front);
                out += of[r % PARTS].count;
            }
        }
    }
}

// Backwards, so that it overwrites only what it has read.
static void unpack(Array packed, Field field)
{
    const int n = field.layout->n;
    const real *in =
        (const real *)packed.data + (size_t)field.layout->owned_count * field.components;
    vreal *out = (vreal *)field.array.data + PARTS * field.array.length;
    for (int batch = field.layout->domain->batch_count - 1; batch >= 0; batch--) {
        Owners owners[ENTITY_COUNT][PARTS];
        find_owners(field.layout->domain, batch, owners);
        for (LatticePoint p = lattice_point(n, n, n); p.i >= 0; lattice_retreat(&p)) {
            const Owners *of = owners[lattice_entity(n, p.i, p.j, p.k)];
            for (int r = field.components * PARTS - 1; r >= 0; r--) {
                vreal front;
                in -= of[r % PARTS].count;
                memcpy(&front, in, sizeof front);
                *--out = only(of[r % PARTS].owned, permute(front, of[r % PARTS].from_front));
            }
        }
    }
}

const PackingKernels KERNEL_TABLE(packing_kernels) = {pack, unpack};
