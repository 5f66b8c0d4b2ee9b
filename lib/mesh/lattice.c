#include "mesh/lattice.h"

#include "base/memory.h"

static const LatticeElement WHOLE = {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 1}}};

// a + s b
static LatticePoint step(LatticePoint a, int s, LatticePoint b)
{
    return lattice_point(a.i + s * b.i, a.j + s * b.j, a.k + s * b.k);
}

LatticePoint lattice_node(int index)
{
    int i = 0, j = 0;
    while (lattice_row(i + 1, 0) <= index)
        i++;
    while (lattice_row(i, j + 1) <= index)
        j++;
    return lattice_point(i, j, index - lattice_row(i, j));
}

LatticePoint *lattice_points(int level)
{
    LatticePoint *points = NEW(LatticePoint, lattice_node_count(level));
    for (LatticePoint p = {0}; p.i <= 1 << level; lattice_advance(&p))
        points[lattice_index(p)] = p;
    return points;
}

Vec3 lattice_position(const Tetrahedron *tetrahedron, int level, LatticePoint p)
{
    const double n = 1 << level;
    const double barycentric[4] = {(n - p.i) / n, (p.i - p.j) / n, (p.j - p.k) / n, p.k / n};
    return tetrahedron_point(tetrahedron, barycentric);
}

void lattice_gradients(const Tetrahedron *tetrahedron, int level, Vec3 gradient[3])
{
    Vec3 barycentric[4];
    tetrahedron_gradients(tetrahedron, barycentric);
    const double n = 1 << level;
    gradient[0] = vec3_scale(-n, barycentric[0]);
    gradient[1] = vec3_scale(n, vec3_add(barycentric[2], barycentric[3]));
    gradient[2] = vec3_scale(n, barycentric[3]);
}

static LatticeElement child_of(const LatticeElement *parent, int child)
{
    LatticeElement result;
    for (int v = 0; v < 4; v++) {
        const int *ends = BEY_CHILD[child][v];
        result.node[v] = step(parent->node[ends[0]], 1, parent->node[ends[1]]);
    }
    return result;
}

LatticeElement lattice_element(int level, int64_t index)
{
    LatticeElement element = WHOLE;
    for (int d = level - 1; d >= 0; d--)
        element = child_of(&element, (int)((index >> (3 * d)) % CHILDREN));
    return element;
}

LatticeElement *lattice_elements(int level)
{
    LatticeElement *elements = NEW(LatticeElement, descendant_count(level));
    elements[0] = WHOLE;
    // Backwards, so that children overwrite only elements that are already refined.
    for (int l = 0; l < level; l++)
        for (int64_t e = descendant_count(l) - 1; e >= 0; e--) {
            const LatticeElement parent = elements[e];
            for (int c = 0; c < CHILDREN; c++)
                elements[CHILDREN * e + c] = child_of(&parent, c);
        }
    return elements;
}

ElementNodes *lattice_element_nodes(int level)
{
    SCOPED LatticeElement *elements = lattice_elements(level);
    ElementNodes *nodes = NEW(ElementNodes, descendant_count(level));
    for (int64_t e = 0; e < descendant_count(level); e++)
        for (int v = 0; v < 4; v++)
            nodes[e][v] = lattice_index(elements[e].node[v]);
    return nodes;
}

static int axis_between(LatticePoint from, LatticePoint to)
{
    return (to.j - from.j) + 2 * (to.k - from.k);
}

int lattice_element_path(const LatticeElement *element)
{
    const LatticePoint *node = element->node;
    return lattice_path(axis_between(node[0], node[1]), axis_between(node[1], node[2]));
}

int lattice_star(int entity, StarElement star[STAR_SIZE])
{
    static const LatticePoint UNIT[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    int count = 0;
    for (int path = 0; path < PATHS; path++) {
        LatticePoint corner[4] = {{0}};
        for (int v = 1; v < 4; v++)
            corner[v] = step(corner[v - 1], 1, UNIT[PATH_AXES[path][v - 1]]);
        for (int centre = 0; centre < 4; centre++) {
            StarElement candidate = {.path = path, .centre = centre};
            bool inside = true;
            for (int v = 0; v < 4; v++) {
                const LatticePoint d = step(corner[v], -1, corner[centre]);
                candidate.element.node[v] = d;
                inside = inside && lattice_stays_inside(entity, d.i, d.j, d.k);
            }
            if (inside)
                star[count++] = candidate;
        }
    }
    return count;
}

void lattice_interpolation(int level, const double barycentric[4], LatticePoint nodes[4],
                           double weights[4])
{
    const int n = 1 << level;
    int corner[3], order[3] = {0, 1, 2};
    double fraction[3], limit = n, rest = 1;
    for (int a = 0; a < 3; a++) {
        rest -= barycentric[a];
        limit = fmax(0, fmin(n * rest, limit));
        corner[a] = MIN((int)limit, n - 1);
        fraction[a] = limit - corner[a];
        // The path takes the largest fraction first. Ties keep their order, which stays inside.
        for (int s = a; s > 0 && fraction[order[s]] > fraction[order[s - 1]]; s--) {
            order[s] = order[s - 1];
            order[s - 1] = a;
        }
    }
    for (int v = 0; v < 4; v++) {
        nodes[v] = lattice_point(corner[0], corner[1], corner[2]);
        weights[v] = (v > 0 ? fraction[order[v - 1]] : 1) - (v < 3 ? fraction[order[v]] : 0);
        if (v < 3)
            corner[order[v]]++;
    }
}
