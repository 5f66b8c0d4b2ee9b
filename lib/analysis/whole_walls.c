#include "analysis/whole_walls.h"

#include "base/sort.h"
#include "base/union_find.h"
#include "geometry/map.h"

// An edge of a side, which is given by its place in the boundary.
typedef struct {
    int low, high; // vertices
    int side;
} SideEdge;

// Two sides with a common edge.
typedef struct {
    int side[2];
    bool sharp;
} Contact;

typedef LIST(Contact) Contacts;

// Sides that face the same way, and hang together without a sharp edge.
typedef struct {
    double area, gravity;
    bool reaches_opposite;
} SmoothPart;

static Vec3 normal_on_edge(const Mesh *mesh, int side, const SideEdge *edge)
{
    const Map map = map_of(mesh, side / 4);
    const Vec3 middle = vec3_middle(mesh->vertices[edge->low], mesh->vertices[edge->high]);
    return map_normal(&map, side % 4, map_point(&map, middle));
}

// An edge of more than two sides is where two volumes merely touch, and gives no contact.
static Contacts find_contacts(const Sides *boundary)
{
    const Mesh *mesh = boundary->mesh;
    const size_t count = 3 * (size_t)boundary->count;
    SCOPED SideEdge *edges = NEW(SideEdge, count);
    for (size_t e = 0; e < count; e++) {
        const int side = boundary->sides[e / 3], corner = (int)(e % 3);
        const int a = mesh->macros[side / 4][face_corner(side, corner)];
        const int b = mesh->macros[side / 4][face_corner(side, corner + 1)];
        edges[e] = (SideEdge){MIN(a, b), MAX(a, b), (int)(e / 3)};
    }
    sort_records(edges, count, sizeof *edges, 2);
    Contacts contacts = {0};
    for (const SideEdge *edge = edges, *end = edges; edge < edges + count; edge = end) {
        while (end < edges + count && end->low == edge->low && end->high == edge->high)
            end++;
        if (end - edge != 2)
            continue;
        const double cosine = vec3_dot(normal_on_edge(mesh, boundary->sides[edge[0].side], edge),
                                       normal_on_edge(mesh, boundary->sides[edge[1].side], edge));
        LIST_PUSH(contacts, (Contact){{edge[0].side, edge[1].side}, cosine < SHARP_COSINE});
    }
    return contacts;
}

// Each is at the root of its set in `smooth`. The caller frees them.
static SmoothPart *measure_parts(const WallSide *sides, int count, Contacts contacts, int *smooth)
{
    SmoothPart *parts = NEW(SmoothPart, count);
    for (int s = 0; s < count; s++) {
        SmoothPart *part = &parts[union_find_root(smooth, s)];
        part->area += sides[s].area;
        part->gravity += sides[s].gravity;
    }
    for (size_t c = 0; c < contacts.count; c++) {
        const int *pair = contacts.items[c].side;
        const int a = sides[pair[0]].which, b = sides[pair[1]].which;
        for (int p = 0; p < 2 && a != b && a != UPRIGHT && b != UPRIGHT; p++)
            parts[union_find_root(smooth, pair[p])].reaches_opposite = true;
    }
    return parts;
}

int *whole_walls_find(const Sides *boundary, const WallSide *sides)
{
    const int count = boundary->count;
    SCOPED Contacts contacts = find_contacts(boundary);
    SCOPED int *pieces = union_find_create(count), *smooth = union_find_create(count);
    for (size_t c = 0; c < contacts.count; c++) {
        const int *pair = contacts.items[c].side;
        union_find_join(pieces, pair[0], pair[1]);
        if (!contacts.items[c].sharp && sides[pair[0]].which == sides[pair[1]].which)
            union_find_join(smooth, pair[0], pair[1]);
    }
    SCOPED SmoothPart *parts = measure_parts(sides, count, contacts, smooth);

    // For each piece and each way to face, the part that gravity crosses most.
    SCOPED struct {
        int part;
        double gravity;
    }(*level)[UPRIGHT + 1] = memory_allocate((size_t)count, sizeof *level);
    for (int s = 0; s < count; s++) {
        const int piece = union_find_root(pieces, s), which = sides[s].which;
        if (smooth[s] == s && parts[s].gravity / parts[s].area > level[piece][which].gravity) {
            level[piece][which].part = s;
            level[piece][which].gravity = parts[s].gravity / parts[s].area;
        }
    }
    int *wall = NEW(int, count);
    for (int s = 0; s < count; s++) {
        const int piece = union_find_root(pieces, s), which = sides[s].which;
        const int own = union_find_root(smooth, s);
        const bool leans =
            parts[own].reaches_opposite &&
            parts[own].gravity / parts[own].area < SHARP_COSINE * level[piece][which].gravity;
        wall[s] = leans || which == UPRIGHT ? own : level[piece][which].part;
    }
    return wall;
}
