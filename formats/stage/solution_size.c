#include "formats/stage/solution_size.h"

#include "formats/stage/stage_group.h"
#include "geometry/sides.h"

enum { REAL = 8, SINGLE = 4, VECTOR = 3 * REAL, LEAF = REAL + 1, TENSOR = 6 * SINGLE }; // bytes
enum { MAX_TABLES = 22 }; // beside those of the mesh

static double nodes_on(const Mesh *mesh, int level)
{
    return (double)mesh->macro_count * lattice_node_count(level);
}

static double cells_on(const Mesh *mesh, int level)
{
    return (double)mesh->macro_count * (double)descendant_count(level);
}

static double view_size(const Mesh *mesh, int level, SolutionView view)
{
    const double points = nodes_on(mesh, level), cells = cells_on(mesh, level);
    const double index = fmax(points, 4 * cells) > INT32_MAX ? sizeof(int64_t) : sizeof(int32_t);
    const double topology = 5 * index + 1; // corners, offset and type
    const double data = REAL + 1 + (view.density ? SINGLE : 0) + (view.stress ? 2 * TENSOR : 0);
    return points * (2 * VECTOR + REAL) + cells * (topology + data);
}

double solution_size(const Chain *input, const Mesh *mesh, const ViscositySummary *viscosity,
                     bool has_mass, SolutionView view)
{
    const int level = viscosity->level;
    const int view_level = view.level < 0 ? level : MIN(view.level, level);
    OWNED(sides) Sides *walls = sides_create(mesh, WHOLE_BOUNDARY);
    const double fields = nodes_on(mesh, level) * (VECTOR + has_mass * REAL) +
                          nodes_on(mesh, level - 1) * REAL +
                          (double)walls->count * face_node_count(level) * VECTOR;

    // A viscosity with many leaves shares its values with a view of the same level.
    const double leaves = (double)viscosity->leaf_count[level], elements = cells_on(mesh, level);
    const bool shared = view_level == level && SOLUTION_ELEMENTS_PER_LEAF * leaves > elements;
    const double copied =
        (shared ? elements : leaves * LEAF) + (mesh->macro_count + 1.0) * sizeof(int64_t);

    return writer_room_for(fields + copied + view_size(mesh, view_level, view), MAX_TABLES) +
           writer_room_for_copy(chain_group(input, STAGE_MESH));
}
