#include "mesh/partition.h"

#include "base/parallel.h"
#include "base/simd.h"

#include <metis.h>

// Gives each cost its constraint, and returns their number. Less than a batch per rank is not worth
// a longer boundary, so such a cost shares the first.
static int assign_constraints(const Mesh *mesh, const Cost *costs, int constraint_of[COST_COUNT])
{
    int counts[COST_COUNT] = {0}, constraints = 0;
    for (int m = 0; m < mesh->macro_count; m++)
        counts[costs[m]]++;
    for (Cost cost = 0; cost < COST_COUNT; cost++)
        constraint_of[cost] = counts[cost] >= LANES * parallel_size() ? constraints++ : 0;
    return MAX(constraints, 1);
}

static Status call_metis(const Mesh *mesh, const Cost *costs, int *ranks)
{
    int constraint_of[COST_COUNT];
    idx_t count = mesh->macro_count, parts = parallel_size();
    idx_t constraints = assign_constraints(mesh, costs, constraint_of);

    SCOPED idx_t *start = NEW(idx_t, count + 1), *adjacent = NEW(idx_t, 4 * count);
    SCOPED idx_t *weights = NEW(idx_t, constraints * count), *part = NEW(idx_t, count);
    for (int m = 0; m < count; m++) {
        start[m + 1] = start[m];
        for (int f = 0; f < 4; f++)
            if (mesh->neighbours[m][f] != NO_NEIGHBOUR)
                adjacent[start[m + 1]++] = mesh->neighbours[m][f] / 4;
        weights[constraints * m + constraint_of[costs[m]]] = 1;
    }
    // Recursive bisection balances more exactly than the k-way method.
    idx_t options[METIS_NOPTIONS], cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_UFACTOR] = 1;
    const int result =
        METIS_PartGraphRecursive(&count, &constraints, start, adjacent, weights, NULL, NULL, &parts,
                                 NULL, NULL, options, &cut, part);
    REQUIRE(result == METIS_OK, "METIS failed to partition the mesh (code %d)", result);
    for (int m = 0; m < count; m++)
        ranks[m] = (int)part[m];
    return STATUS_OK;
}

Status partition_mesh(const Mesh *mesh, const Cost *costs, int *ranks)
{
    // METIS divides by zero on one part, and leaves parts empty when they are tiny.
    if (parallel_size() == 1 || mesh->macro_count < 4 * parallel_size()) {
        for (int m = 0; m < mesh->macro_count; m++)
            ranks[m] = parallel_share_holder(mesh->macro_count, m);
        return STATUS_OK;
    }
    TRY(status_agree(parallel_rank() == 0 ? call_metis(mesh, costs, ranks) : STATUS_OK));
    MPI_Bcast(ranks, mesh->macro_count, MPI_INT, 0, MPI_COMM_WORLD);
    return STATUS_OK;
}
