#include "deflation/fading.h"

#include "base/parallel.h"
#include "deflation/body_nodes.h"
#include "field/sharing.h"

// One more than may move a node: the others fade before it takes the place of one of them.
enum { NEAREST = MOST_MOVERS + 1 };

// A body or the walls, and the length of a path to it along the edges of the grid.
typedef struct {
    int body;
    float distance;
} Sighting;

typedef struct {
    int copy;
    Sighting sighting;
} News;

typedef LIST(News) Wave;

typedef struct {
    const Layout *layout;
    float horizon;
    Sighting (*nearest)[NEAREST];   // per copy, the nearest first
    LatticePoint *points;           // per node
    float (*edges)[LATTICE_DEGREE]; // per place
    Wave next;
} Survey;

static void offer(Survey *survey, int copy, Sighting sighting)
{
    Sighting *known = survey->nearest[copy];
    // No path leads through a body, and the walls matter only near one.
    if (known->body ? known->distance == 0 : sighting.body == BODY_OF_WALLS)
        return;
    int slot = 0;
    while (slot < NEAREST - 1 && known[slot].body && known[slot].body != sighting.body)
        slot++;
    // Paths that are about as long would only repeat the work.
    if (known[slot].body && known[slot].distance <= 1.0001F * sighting.distance)
        return;
    for (; slot > 0 && known[slot - 1].distance > sighting.distance; slot--)
        known[slot] = known[slot - 1];
    known[slot] = sighting;
    LIST_PUSH(survey->next, (News){copy, sighting});
}

static bool is_current(const Survey *survey, const News *news)
{
    for (const Sighting *s = survey->nearest[news->copy]; s < survey->nearest[news->copy + 1]; s++)
        if (s->body == news->sighting.body)
            return s->distance == news->sighting.distance;
    return false;
}

static void tell_neighbours(Survey *survey, const News *news)
{
    const Layout *layout = survey->layout;
    const int node = layout_node_of(layout, news->copy);
    const float *edges = survey->edges[layout_place_of(layout, news->copy)];
    for (int d = 0; d < LATTICE_DEGREE; d++) {
        const float distance = news->sighting.distance + edges[d];
        const LatticePoint q = lattice_neighbour(survey->points[node], d);
        if (distance < survey->horizon && lattice_contains(layout->n, q))
            offer(survey, news->copy + LANES * (lattice_index(q) - node),
                  (Sighting){news->sighting.body, distance});
    }
}

static void tell_copies(Survey *survey)
{
    SCOPED Wave on_faces = {0};
    for (const News *news = survey->next.items; news < survey->next.items + survey->next.count;
         news++) {
        const LatticePoint p = survey->points[layout_node_of(survey->layout, news->copy)];
        if (lattice_entity(survey->layout->n, p.i, p.j, p.k) != ENTITY_INTERIOR &&
            is_current(survey, news))
            LIST_PUSH(on_faces, *news);
    }
    size_t count = 0;
    SCOPED News *heard =
        sharing_spread(survey->layout, on_faces.items, on_faces.count, sizeof(News), &count);
    for (size_t h = 0; h < count; h++)
        offer(survey, heard[h].copy, heard[h].sighting);
}

// The news travels one edge further in each round, until it passes the horizon.
static void spread(Survey *survey)
{
    while (parallel_max((double)survey->next.count) > 0) {
        SCOPED Wave wave = survey->next;
        survey->next = (Wave){0};
        for (const News *news = wave.items; news < wave.items + wave.count; news++)
            if (news->sighting.distance == 0 || is_current(survey, news))
                tell_neighbours(survey, news);
        tell_copies(survey);
    }
}

static void measure_edges(Survey *survey)
{
    const Domain *domain = survey->layout->domain;
    const int level = survey->layout->patch_level;
    for (int patch = 0; patch < domain->patch_count; patch++) {
        const Tetrahedron shape = domain_scaled_shape(domain, patch);
        for (int d = 0; d < LATTICE_DEGREE; d++) {
            const Vec3 end =
                lattice_position(&shape, level, lattice_neighbour((LatticePoint){0}, d));
            survey->edges[domain->patches[patch].place][d] =
                (float)vec3_norm(vec3_sub(end, shape.vertex[0]));
        }
    }
}

static void find_nearest(Survey *survey, Field bodies)
{
    Wave walls = {0};
    for (int copy = 0; copy < layout_copy_count(survey->layout); copy++) {
        const Sighting own = {(int)field_get(bodies, copy, 0), 0};
        survey->nearest[copy][0] = own;
        if (own.body > 0)
            LIST_PUSH(survey->next, (News){copy, own});
        if (own.body == BODY_OF_WALLS)
            LIST_PUSH(walls, (News){copy, own});
    }
    spread(survey);
    survey->next = walls;
    spread(survey);
}

static void weigh(const Sighting nearest[NEAREST], const double *reach, Mover *movers)
{
    const Sighting *last = &nearest[NEAREST - 1];
    for (const Sighting *own = nearest; own < last && own->body; own++) {
        if (own->body == BODY_OF_WALLS)
            continue;
        const Sighting *other = own == nearest ? own + 1 : nearest;
        const double d = own->distance;
        double o = reach[own->body - 1] - d;
        o = other->body ? fmin(o, other->distance) : o;
        o = last->body ? fmin(o, 2 * (last->distance - d)) : o;
        if (d == 0 || o > 0)
            *movers++ = (Mover){own->body, d == 0 ? 1 : (float)(o / (d + o))};
    }
}

Movers *fading_movers(Field bodies, const double *reach, int body_count)
{
    const Layout *layout = bodies.layout;
    const int copy_count = layout_copy_count(layout);
    SCOPED Sighting(*nearest)[NEAREST] = NEW(Sighting[NEAREST], copy_count);
    SCOPED LatticePoint *points = lattice_points(layout->patch_level);
    SCOPED float(*edges)[LATTICE_DEGREE] = NEW(float[LATTICE_DEGREE], layout->domain->patch_count);
    Survey survey = {layout, 0, nearest, points, edges, {0}};
    for (int body = 0; body < body_count; body++)
        survey.horizon = fmaxf(survey.horizon, (float)reach[body]);
    measure_edges(&survey);
    find_nearest(&survey, bodies);

    Movers *movers = NEW(Movers, copy_count);
    for (int copy = 0; copy < copy_count; copy++)
        weigh(nearest[copy], reach, movers[copy]);
    return movers;
}
