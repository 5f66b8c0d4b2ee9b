#include "geometry/sides.h"

#include "base/sort.h"
#include "geometry/map.h"

Sides *sides_create(const Mesh *mesh, int tag)
{
    SCOPED bool *tagged = NEW(bool, 4 * mesh->macro_count);
    for (size_t t = 0; t < mesh->tagged_faces.count; t++) {
        const TaggedFace face = mesh->tagged_faces.items[t];
        tagged[4 * face.macro + face.face] |= face.tag == tag;
    }
    LIST(int) list = {0};
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        if (tag == WHOLE_BOUNDARY ? mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR
                                  : tagged[side])
            LIST_PUSH(list, side);

    Sides *sides = NEW(Sides, 1);
    *sides = (Sides){mesh, (int)list.count, list.items, NEW(SideAtVertex, 3 * list.count)};
    for (size_t s = 0; s < 3 * list.count; s++) {
        const int side = list.items[s / 3];
        sides->at_vertices[s] =
            (SideAtVertex){mesh->macros[side / 4][face_corner(side, (int)(s % 3))], side};
    }
    sort_records(sides->at_vertices, 3 * list.count, sizeof(SideAtVertex), 1);
    return sides;
}

void sides_destroy(Sides *sides)
{
    if (!sides)
        return;
    memory_free(sides->sides);
    memory_free(sides->at_vertices);
    memory_free(sides);
}

int sides_before(const Sides *sides, int side)
{
    return (int)sort_lower_bound(sides->sides, (size_t)sides->count, sizeof side, 1, &side);
}

bool sides_include(const Sides *sides, int side)
{
    return sides_before(sides, side + 1) > sides_before(sides, side);
}

// Whether a side has all the vertices that a node lies between.
static bool holds_node(const Mesh *mesh, int side, int macro, const int weight[4])
{
    for (int v = 0; v < 4; v++) {
        bool found = weight[v] == 0;
        for (int c = 0; c < 3; c++)
            found |= mesh->macros[side / 4][face_corner(side, c)] == mesh->macros[macro][v];
        if (!found)
            return false;
    }
    return true;
}

int sides_next_at(const Sides *sides, int macro, const int weight[4], const SideAtVertex **cursor)
{
    int first = 0;
    while (weight[first] == 0)
        first++;
    const int vertex = sides->mesh->macros[macro][first];
    const SideAtVertex *all = sides->at_vertices;
    const size_t count = 3 * (size_t)sides->count;
    *cursor = *cursor ? *cursor + 1 : all + sort_lower_bound(all, count, sizeof *all, 1, &vertex);
    for (; *cursor < all + count && (*cursor)->vertex == vertex; ++*cursor)
        if (holds_node(sides->mesh, (*cursor)->side, macro, weight))
            return (*cursor)->side;
    return -1;
}

int face_node_find(int level, int face, LatticePoint p)
{
    const int weight[4] = {(1 << level) - p.i, p.i - p.j, p.j - p.k, p.k};
    const FaceNode node = {(1 << level) - weight[face_corner(face, 0)],
                           weight[face_corner(face, 2)]};
    return weight[face] == 0 ? face_node_index(node) : -1;
}

static void share_triangle(NodeArea *a, NodeArea *b, NodeArea *c)
{
    const Vec3 normal =
        vec3_cross(vec3_sub(b->position, a->position), vec3_sub(c->position, a->position));
    const double third = vec3_norm(normal) / 6;
    a->area += third, b->area += third, c->area += third;
}

NodeArea *side_areas(const Mesh *mesh, int side, int level)
{
    const Map map = map_of(mesh, side / 4);
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    NodeArea *nodes = NEW(NodeArea, face_node_count(level));
    FOR_EACH_FACE_NODE (level, node) {
        NodeArea *here = &nodes[face_node_index(node)], *above = here - node.row;
        here->position = map_point(
            &map, lattice_position(&shape, level, face_node_point(level, side % 4, node)));
        if (node.along > 0)
            share_triangle(here, here - 1, above - 1);
        if (node.along > 0 && node.along < node.row)
            share_triangle(here, above - 1, above);
    }
    return nodes;
}
