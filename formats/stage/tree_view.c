#include "formats/stage/tree_view.h"

#include "base/parallel.h"
#include "coefficient/regroup.h"
#include "formats/stage/leaves.h"

// The cells do not share their points, so a cell may straddle two rounds of points.
typedef struct {
    const Shards *shards;
    const ElementValues *values; // on the view's level
    const bool *marked;
    int64_t first_point;

    int slot;
    int64_t leaf, used; // elements of that leaf that are behind
    int64_t element;    // the next in the slot
    Tetrahedron shape;  // of the last cell
} Walk;

typedef struct {
    int macro, level;
    int64_t index;
    double value;
} Cell;

static void rewind_walk(Walk *walk)
{
    walk->slot = 0;
    walk->leaf = walk->used = walk->element = 0;
}

static Cell next_cell(Walk *walk)
{
    const ElementValues *values = walk->values;
    const Shards *shards = walk->shards;
    for (; walk->leaf == values->start[walk->slot + 1]; walk->slot++)
        walk->element = 0;
    // A large cell would hide the curve.
    const int height = mesh_is_curved(shards->mesh) ? 0 : values->height[walk->leaf];
    const int64_t first = shards_index(shards, walk->slot) * descendant_count(values->level);
    const Cell cell = {shards_macro(shards, walk->slot), shards->depth + values->level - height,
                       (first + walk->element) >> (3 * height), values->value[walk->leaf]};
    walk->element += descendant_count(height);
    walk->used =
        (walk->used + descendant_count(height)) % descendant_count(values->height[walk->leaf]);
    walk->leaf += walk->used == 0;
    return cell;
}

static void fill_points(void *context, int64_t first, int64_t count, void *rows)
{
    Walk *walk = context;
    float(*points)[3] = rows;
    for (int64_t row = 0; row < count; row++) {
        const int v = (int)((first + row) % 4);
        if (v == 0) {
            const Cell cell = next_cell(walk);
            walk->shape = view_element(walk->shards->mesh, cell.macro, cell.level, cell.index);
        }
        for (int a = 0; a < 3; a++)
            points[row][a] = (float)walk->shape.vertex[v].c[a];
    }
}

static void own_corners(void *context, int64_t cell, int64_t corners[4])
{
    for (int v = 0; v < 4; v++)
        corners[v] = ((Walk *)context)->first_point + 4 * cell + v;
}

static void fill_values(void *walk, int64_t first, int64_t count, void *rows)
{
    for (int64_t row = 0; row < count; row++)
        ((double *)rows)[row] = next_cell(walk).value;
}

static void fill_marks(void *context, int64_t first, int64_t count, void *rows)
{
    Walk *walk = context;
    for (int64_t row = 0; row < count; row++)
        ((uint8_t *)rows)[row] = walk->marked[next_cell(walk).macro];
}

// The deepest level at which the trees, cut off there, have few enough cells.
static int default_level(const ElementValues *values, const Shards *shards)
{
    const int finest = shards->depth + values->level;
    SCOPED_LEAVES FileLeaves file = file_leaves_create(values, shards);
    int64_t leaves[MAX_LEVEL + 1] = {0};
    for (int64_t leaf = 0;
         !mesh_is_curved(shards->mesh) && leaf < file.values->start[shards->count]; leaf++)
        leaves[finest - file.values->height[leaf]]++;
    parallel_reduce(leaves, MAX_LEVEL + 1, MPI_INT64_T, MPI_SUM);

    // Each element that is not a leaf gives way to eight.
    int64_t elements = shards->mesh->macro_count, cells = elements;
    for (int level = 0; level < finest; level++) {
        const int64_t refined = elements - leaves[level];
        elements = CHILDREN * refined;
        cells += elements - refined;
        if (cells > VIEW_DEFAULT_CELLS)
            return level;
    }
    return finest;
}

void view_trees(Writer *writer, const Shards *shards, TreeView view)
{
    const int finest = shards->depth + view.values->level;
    const int level = view.level < 0 ? default_level(view.values, shards) : MIN(view.level, finest);
    OWNED(shards) Shards *cut = shards_in_order(shards->mesh, MIN(level, shards->depth));
    OWNED(element_values)
    ElementValues *values = regroup_to_level(view.values, view.blend, shards, level);
    SCOPED_LEAVES FileLeaves leaves = file_leaves_create(values, cut);

    int64_t count = 0;
    for (int64_t leaf = 0; leaf < leaves.values->start[cut->count]; leaf++)
        count += mesh_is_curved(shards->mesh) ? descendant_count(leaves.values->height[leaf]) : 1;
    Walk walk = {cut, leaves.values, .marked = view.marked};
    walk.first_point = parallel_offset(4 * count, NULL);

    rewind_walk(&walk);
    view_grid(writer,
              &(ViewGrid){4 * count, count, SCALAR_FLOAT32, fill_points, own_corners, &walk});
    rewind_walk(&walk);
    writer_generate(writer, (Table){view.name, SCALAR_FLOAT64, 1}, count, fill_values, &walk);
    rewind_walk(&walk);
    if (view.marked)
        writer_generate(writer, (Table){"CellData/marked", SCALAR_UINT8, 1}, count, fill_marks,
                        &walk);
}
