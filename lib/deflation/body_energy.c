#include "deflation/body_energy.h"

#include <string.h>

enum { STRAINS = 6, NONE = -1 };

// The rows of E for one body and the columns for another, of no higher number.
typedef struct {
    int other, next; // block of the same body
    double entry[RIGID_MOTIONS][RIGID_MOTIONS];
} Block;

typedef struct {
    Vec3 position; // in the solver's units
    const Mover *movers;
    const Constraint *constraint;
} Node;

typedef struct {
    const BodyMotions *motions;
    LIST(Block) blocks;
    int *first_block; // per body
    Node *nodes;      // of the patch at hand
} Assembly;

// Neighbouring elements want the same blocks, so the one found moves to the front.
static Block *block_of(Assembly *assembly, int body, int other)
{
    int *first = &assembly->first_block[body - 1], *link = first;
    while (*link != NONE && assembly->blocks.items[*link].other != other)
        link = &assembly->blocks.items[*link].next;
    int found = *link;
    if (found == NONE) {
        found = (int)assembly->blocks.count;
        LIST_PUSH(assembly->blocks, (Block){.other = other});
    } else {
        *link = assembly->blocks.items[found].next;
    }
    assembly->blocks.items[found].next = *first;
    *first = found;
    return &assembly->blocks.items[found];
}

// A column for each motion of one body.
typedef double Velocities[3][RIGID_MOTIONS];
// The components are scaled so that the dot product of two columns is 2 eps : eps.
typedef struct {
    int body;
    double component[STRAINS][RIGID_MOTIONS];
} Strains;

static double phi_of(const Node *node, int body)
{
    for (int m = 0; m < MOST_MOVERS; m++)
        if (node->movers[m].body == body)
            return node->movers[m].phi;
    return 0;
}

static void find_velocities(const Node *node, int body, Vec3 centre, Velocities u)
{
    const double phi = phi_of(node, body);
    const Vec3 arm = vec3_sub(node->position, centre);
    for (int c = 0; c < 3; c++) {
        // A row of R is the resultant of a unit force.
        Vec3 force = {{phi * (c == 0), phi * (c == 1), phi * (c == 2)}};
        if (node->constraint->count > 0)
            force = constraint_project(node->constraint, force);
        const RigidMotion resultant = {force, vec3_cross(arm, force)};
        memcpy(u[c], &resultant, sizeof resultant);
    }
}

static void find_strains(const Assembly *assembly, const int nodes[4], const Vec3 g[4],
                         Strains *strains)
{
    const BodyMotions *motions = assembly->motions;
    const Vec3 centre = vec3_scale(1 / motions->constraints->layout->domain->length,
                                   motions->centres[strains->body - 1]);
    Velocities u[4];
    for (int v = 0; v < 4; v++)
        find_velocities(&assembly->nodes[nodes[v]], strains->body, centre, u[v]);
    Velocities gradient[3];
    for (int d = 0; d < 3; d++)
        for (int c = 0; c < 3; c++)
            for (int m = 0; m < RIGID_MOTIONS; m++)
                gradient[d][c][m] = g[1].c[d] * (u[1][c][m] - u[0][c][m]) +
                                    g[2].c[d] * (u[2][c][m] - u[0][c][m]) +
                                    g[3].c[d] * (u[3][c][m] - u[0][c][m]);
    for (int c = 0; c < 3; c++)
        for (int m = 0, d = (c + 1) % 3; m < RIGID_MOTIONS; m++) {
            strains->component[c][m] = M_SQRT2 * gradient[c][c][m];
            strains->component[3 + c][m] = gradient[c][d][m] + gradient[d][c][m];
        }
}

// Lists the bodies that deform an element, and returns their number.
static int find_deformers(const Assembly *assembly, const int nodes[4], Strains *strains)
{
    int count = 0, rigid = 0;
    for (int v = 0; v < 4; v++) {
        const Node *node = &assembly->nodes[nodes[v]];
        rigid += node->movers->phi == 1 && node->constraint->count == 0;
        for (const Mover *m = node->movers; m < node->movers + MOST_MOVERS && m->body; m++) {
            int s = 0;
            while (s < count && strains[s].body != m->body)
                s++;
            if (s == count)
                strains[count++].body = m->body;
        }
    }
    return count == 1 && rigid == 4 ? 0 : count;
}

static void add_product(Block *block, double weight, const Strains *a, const Strains *b)
{
    for (int m = 0; m < RIGID_MOTIONS; m++) {
        double row[RIGID_MOTIONS] = {0};
        for (int s = 0; s < STRAINS; s++)
            for (int n = 0; n < RIGID_MOTIONS; n++)
                row[n] += a->component[s][m] * b->component[s][n];
        for (int n = 0; n < RIGID_MOTIONS; n++)
            block->entry[m][n] += weight * row[n];
    }
}

static void add_element(Assembly *assembly, const int nodes[4], double viscosity)
{
    Strains strains[4 * MOST_MOVERS];
    const int count = find_deformers(assembly, nodes, strains);
    if (count == 0)
        return;
    Tetrahedron shape;
    for (int v = 0; v < 4; v++)
        shape.vertex[v] = assembly->nodes[nodes[v]].position;
    Vec3 gradients[4];
    tetrahedron_gradients(&shape, gradients);
    const double weight = viscosity * tetrahedron_volume(&shape);
    for (int s = 0; s < count; s++)
        find_strains(assembly, nodes, gradients, &strains[s]);
    for (const Strains *a = strains; a < strains + count; a++)
        for (const Strains *b = strains; b < strains + count; b++)
            if (a->body >= b->body)
                add_product(block_of(assembly, a->body, b->body), weight, a, b);
}

// Returns whether any body moves the patch.
static bool load_patch(Assembly *assembly, int patch)
{
    const Constraints *constraints = assembly->motions->constraints;
    const Layout *layout = constraints->layout;
    Movers *movers = assembly->motions->movers + layout_copy(layout, patch, (LatticePoint){0});
    bool moved = false;
    for (int node = 0; node < layout->node_count && !moved; node++)
        moved = movers[LANES * node]->body;
    if (!moved)
        return false;
    int node = 0;
    for (LatticePoint p = {0}; p.i <= layout->n; lattice_advance(&p), node++)
        assembly->nodes[node] =
            (Node){vec3_scale(1 / layout->domain->length, layout_position(layout, patch, p)),
                   movers[LANES * node], constraints_at(constraints, patch, p)};
    return true;
}

// A body of one or two nodes has rotations that move nothing but by rounding. They get an energy
// that is far above that, and far below any real one.
static void regularise(Block *block, double reach)
{
    const double shift = 1e-11 * (block->entry[0][0] + block->entry[1][1] + block->entry[2][2]);
    for (int m = 0; m < RIGID_MOTIONS; m++)
        block->entry[m][m] += m < 3 ? shift : shift * reach * reach;
}

static SparseMatrix collect(const Assembly *assembly)
{
    SparseMatrix matrix = {0};
    for (int body = 0; body < assembly->motions->body_count; body++)
        for (int b = assembly->first_block[body]; b != NONE; b = assembly->blocks.items[b].next) {
            Block *block = &assembly->blocks.items[b];
            if (block->other == body + 1)
                regularise(block, assembly->motions->reach[body]);
            for (int m = 0; m < RIGID_MOTIONS; m++)
                for (int n = 0; n < RIGID_MOTIONS; n++)
                    sparse_add(&matrix, RIGID_MOTIONS * body + m,
                               RIGID_MOTIONS * (block->other - 1) + n, block->entry[m][n]);
        }
    return matrix;
}

SparseMatrix body_energy(const BodyMotions *motions, const Coefficients *viscosity)
{
    const Layout *layout = motions->constraints->layout;
    const int64_t element_count = descendant_count(layout->patch_level);
    SCOPED ElementNodes *element_nodes = lattice_element_nodes(layout->patch_level);
    SCOPED double *values = NEW(double, element_count);
    SCOPED Node *nodes = NEW(Node, layout->node_count);
    SCOPED int *first_block = NEW(int, motions->body_count);
    for (int body = 0; body < motions->body_count; body++)
        first_block[body] = NONE;

    Assembly assembly = {motions, .first_block = first_block, .nodes = nodes};
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        if (!load_patch(&assembly, patch))
            continue;
        element_values_expand(viscosity->values, patch, values);
        for (int64_t e = 0; e < element_count; e++)
            add_element(&assembly, element_nodes[e], viscosity->scale * values[e]);
    }
    const SparseMatrix matrix = collect(&assembly);
    memory_free(assembly.blocks.items);
    return matrix;
}
