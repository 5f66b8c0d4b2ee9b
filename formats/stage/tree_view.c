#include "formats/stage/tree_view.h"

#include "base/parallel.h"
#include "mesh/lattice.h"

// The cells do not share their points, so a cell may straddle two rounds of points.
typedef struct {
    const Mesh *mesh;
    const int *macros;
    TreeView view;
    int64_t first_point;

    LeafCursor cursor;
    int64_t position;  // of the cursor, in finest elements from the start of the first slot
    Tetrahedron shape; // of the last cell
} Walk;

typedef struct {
    int slot, level;
    int64_t index;
    double value;
} Cell;

static void rewind_walk(Walk *walk)
{
    walk->cursor = (LeafCursor){.values = walk->view.values};
    walk->position = 0;
}

static Cell next_cell(Walk *walk)
{
    const int finest = walk->view.values->level;
    // A large cell would hide the curve.
    const int leaf = mesh_is_curved(walk->mesh) ? 0 : walk->view.values->height[walk->cursor.leaf];
    const int height = MAX(leaf, finest - walk->view.level);
    const Cell cell = {(int)(walk->position / descendant_count(finest)), finest - height,
                       walk->position % descendant_count(finest) / descendant_count(height),
                       leaf_cursor_take(&walk->cursor, height, walk->view.blend)};
    walk->position += descendant_count(height);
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
            walk->shape = view_element(walk->mesh, walk->macros[cell.slot], cell.level, cell.index);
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
        ((uint8_t *)rows)[row] = walk->view.marked[next_cell(walk).slot];
}

// How many cells this rank has if the trees are cut off at each level.
static void count_cells(const ElementValues *values, bool uniform, int64_t cells[MAX_LEVEL + 1])
{
    int64_t leaves[MAX_LEVEL + 1] = {0};
    if (uniform)
        leaves[values->level] = values->slot_count * descendant_count(values->level);
    for (int64_t leaf = 0; !uniform && leaf < values->start[values->slot_count]; leaf++)
        leaves[values->level - values->height[leaf]]++;
    // Each element that is not a leaf gives way to eight.
    int64_t elements = cells[0] = values->slot_count;
    for (int l = 0; l < MAX_LEVEL; l++) {
        const int64_t refined = elements - leaves[l];
        cells[l + 1] = cells[l] + (CHILDREN - 1) * refined;
        elements = CHILDREN * refined;
    }
}

static int default_level(const int64_t cells[MAX_LEVEL + 1])
{
    SCOPED int64_t *totals = memory_copy(cells, MAX_LEVEL + 1, sizeof *cells);
    parallel_reduce(totals, MAX_LEVEL + 1, MPI_INT64_T, MPI_SUM);
    int level = 0;
    while (level < MAX_LEVEL && totals[level + 1] <= VIEW_DEFAULT_CELLS)
        level++;
    return level;
}

void view_trees(Writer *writer, const Mesh *mesh, TreeView view)
{
    int64_t cells[MAX_LEVEL + 1];
    count_cells(view.values, mesh_is_curved(mesh), cells);
    if (view.level < 0)
        view.level = default_level(cells);
    const int64_t count = cells[view.level];
    OWNED_SET MacroSet share = mesh_share(mesh);
    Walk walk = {.mesh = mesh, .macros = share.macros, .view = view};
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
