#include "load/skin.h"

#include "base/parallel.h"
#include "boundary/facet.h"

// How far inside a wall the force is read, as a share of a facet's size.
static const double INSIDE = 1e-3;
// A smooth force does not grow by this between the last quadrature point and the wall.
static const double FAR_LARGER = 4;
enum { BATCH = 256 };

typedef struct {
    const Force *force;
    const Background *background;
    int macro, region, count;
    double at[3][BATCH];
    double largest;
    Vec3 place;
} Readings;

static void read_batch(Readings *r)
{
    double values[3][BATCH];
    double *const f[3] = {values[0], values[1], values[2]};
    const Points points = {r->count, r->at[0], r->at[1], r->at[2], r->region};
    force_evaluate(r->force, &points, NULL, f);
    background_subtract(r->background, r->macro, &points, f);
    for (int p = 0; p < r->count; p++) {
        const double size = vec3_norm((Vec3){{f[0][p], f[1][p], f[2][p]}});
        if (isfinite(size) && size > r->largest) {
            r->largest = size;
            r->place = (Vec3){{r->at[0][p], r->at[1][p], r->at[2][p]}};
        }
    }
    r->count = 0;
}

bool skin_is_missed(const Boundary *boundary, const Layout *layout, const Force *force,
                    const Background *background, double largest_seen, Vec3 *place)
{
    Readings r = {force, background, .count = 0};
    for (Facet facet = facet_start(boundary, layout, facet_any); facet_next(&facet);) {
        if (r.count == BATCH || (r.count > 0 && facet.macro != r.macro))
            read_batch(&r);
        r.macro = facet.macro;
        r.region = boundary->mesh->regions[facet.macro];
        const Vec3 point =
            vec3_step(facet_point(&facet, 0), -INSIDE / sqrt(vec3_norm(facet.area)), facet.area);
        for (int c = 0; c < 3; c++)
            r.at[c][r.count] = point.c[c];
        r.count++;
    }
    if (r.count > 0)
        read_batch(&r);
    struct {
        double size;
        int rank;
    } largest = {r.largest, parallel_rank()};
    parallel_reduce(&largest, 1, MPI_DOUBLE_INT, MPI_MAXLOC);
    *place = largest.rank == parallel_rank() ? r.place : (Vec3){{0}};
    parallel_reduce(place, 3, MPI_DOUBLE, MPI_SUM);
    return largest.size > FAR_LARGER * largest_seen;
}
