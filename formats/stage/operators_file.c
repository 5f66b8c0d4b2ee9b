#include "formats/stage/operators_file.h"

#include "base/parallel.h"
#include "formats/stage/leaves.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/tree_view.h"
#include "formats/stage/viscosity_file.h"

// What the stages upstream say about the operators' shape.
typedef struct {
    hid_t group;
    int level;
    Storage storage;
    bool *marked; // per macro
} Layout;

static Table matrix_table(const ObjectName *name)
{
    return (Table){name->text, SCALAR_FLOAT64, ELEMENT_DOFS * ELEMENT_DOFS};
}

static int count_marked(const bool *marked, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += marked[i];
    return sum;
}

// What a level holds, without the index of a compact level's leaves.
static int64_t level_bytes(Storage storage, int level, int marked_count, int64_t leaf_count)
{
    if (storage == STORAGE_COMPACT)
        return leaf_count * LEAF_BYTES;
    return marked_count * descendant_count(level) * (int64_t)sizeof(ElementMatrix);
}

int64_t operators_file_bytes(const Galerkin *galerkin)
{
    Shards *const *shards = galerkin->tiers->shards;
    const int marked_count = count_marked(galerkin->marked, shards[0]->mesh->macro_count);
    int64_t bytes = 0;
    for (int l = 0; l < galerkin->level; l++) {
        int64_t leaf_count = 0;
        if (galerkin->means[l]) {
            SCOPED_LEAVES FileLeaves leaves = file_leaves_create(galerkin->means[l], shards[l]);
            parallel_offset(leaves.values->start[shards[l]->count], &leaf_count);
        }
        bytes += level_bytes(galerkin->storage, l, marked_count, leaf_count);
    }
    return bytes;
}

Status operators_file_write(const Output *output, const Galerkin *galerkin, const Bodies *bodies,
                            int view_level)
{
    Shards *const *shards = galerkin->tiers->shards;
    Writer *writer = output_begin(output, STAGE_OPERATORS);
    writer_text(writer, "storage", STORAGE_NAMES[galerkin->storage]);
    writer_integer(writer, "body_count", bodies->count);
    for (int l = 0; l < galerkin->level; l++) {
        const ObjectName name = level_name(l);
        if (galerkin->storage == STORAGE_COMPACT)
            leaves_write(writer, name.text, galerkin->means[l], shards[l]);
        else
            writer_table(writer, matrix_table(&name), galerkin_element_count(galerkin, l),
                         galerkin->matrices[l]);
    }
    leaves_write(writer, "bodies", bodies->labels, shards[galerkin->level]);

    view_trees(
        writer, shards[galerkin->level],
        (TreeView){"CellData/body", bodies->labels, BLEND_LARGEST, galerkin->marked, view_level});
    return output_finish(writer, STAGE_OPERATORS);
}

static void release_layout(Layout *layout)
{
    memory_free(layout->marked);
}

static Status read_layout(const Chain *chain, const Mesh *mesh, Layout *layout)
{
    layout->group = chain_group(chain, STAGE_OPERATORS);
    TRY(viscosity_file_level(chain, &layout->level));
    TRY(marks_file_read(chain, mesh, &layout->marked));
    int storage = 0;
    const Status status =
        reader_choice(layout->group, "storage", STORAGE_NAMES, STORAGE_COUNT, &storage);
    layout->storage = storage;
    return chain_conclude(chain, STAGE_OPERATORS, status);
}

static Status read_body_count(hid_t group, int *count)
{
    return reader_integer(group, "body_count", 0, MAX_BODIES, count);
}

static Status read_summary(const Layout *layout, const Mesh *mesh, OperatorsSummary *summary)
{
    *summary = (OperatorsSummary){.storage = layout->storage,
                                  .marked_count = count_marked(layout->marked, mesh->macro_count)};
    for (int l = 0; l < layout->level; l++) {
        if (layout->storage == STORAGE_COMPACT)
            TRY(leaves_count(layout->group, level_name(l).text, &summary->leaf_count[l]));
        summary->bytes +=
            level_bytes(layout->storage, l, summary->marked_count, summary->leaf_count[l]);
    }
    TRY(read_body_count(layout->group, &summary->body_count));
    return leaves_count(layout->group, "bodies", &summary->body_leaf_count);
}

Status operators_file_summary(const Chain *chain, const Mesh *mesh, OperatorsSummary *summary)
{
    __attribute__((cleanup(release_layout))) Layout layout = {0};
    TRY(read_layout(chain, mesh, &layout));
    return chain_conclude(chain, STAGE_OPERATORS, read_summary(&layout, mesh, summary));
}

static Status read_matrices(hid_t group, int level, Galerkin *galerkin)
{
    const Shards *shards = galerkin->tiers->shards[level];
    const int64_t per_shard = descendant_count(level - shards->depth);
    SCOPED LIST(RowRange) ranges = {0};
    int64_t rows = 0;
    for (int m = 0, slot = 0; m < shards->mesh->macro_count; m++) {
        for (; slot < shards->count && shards_macro(shards, slot) == m; slot++)
            if (galerkin->marked[m])
                LIST_PUSH(ranges,
                          (RowRange){rows + shards_index(shards, slot) * per_shard, per_shard});
        rows += galerkin->marked[m] ? descendant_count(level) : 0;
    }
    const ObjectName name = level_name(level);
    galerkin->matrices[level] = NEW(ElementMatrix, galerkin_element_count(galerkin, level));
    return reader_ranges(group, matrix_table(&name), rows, ranges.items, (int)ranges.count,
                         galerkin->matrices[level]);
}

static Status read_level(hid_t group, int level, Galerkin *galerkin)
{
    if (galerkin->storage == STORAGE_FULL)
        return read_matrices(group, level, galerkin);
    TRY(leaves_read(group, level_name(level).text, level, galerkin->tiers->shards[level],
                    galerkin->marked, &galerkin->means[level]));
    return leaves_check_positive(galerkin->means[level]);
}

Status operators_file_read_galerkin(const Chain *chain, const Tiers *tiers, Galerkin **result)
{
    __attribute__((cleanup(release_layout))) Layout layout = {0};
    TRY(read_layout(chain, tiers_finest(tiers)->mesh, &layout));
    OWNED(galerkin) Galerkin *galerkin = galerkin_create(tiers, layout.marked, layout.storage);
    for (int l = layout.level - 1; l >= 0 && tiers->shards[l]; l--)
        TRY(chain_conclude(chain, STAGE_OPERATORS, read_level(layout.group, l, galerkin)));
    *result = TAKE(galerkin);
    return STATUS_OK;
}

static Status read_bodies(hid_t group, int level, const Shards *shards, Bodies *bodies)
{
    TRY(leaves_read(group, "bodies", level, shards, NULL, &bodies->labels));
    TRY(read_body_count(group, &bodies->count));
    for (int64_t leaf = 0; leaf < bodies->labels->leaf_count; leaf++) {
        const double label = bodies->labels->value[leaf];
        REQUIRE(label >= 0 && label <= bodies->count && label == floor(label),
                "it names the body %g of %d", label, bodies->count);
    }
    return STATUS_OK;
}

Status operators_file_read_bodies(const Chain *chain, const Shards *shards, Bodies **result)
{
    int level = 0;
    TRY(viscosity_file_level(chain, &level));
    OWNED(bodies) Bodies *bodies = NEW(Bodies, 1);
    const hid_t group = chain_group(chain, STAGE_OPERATORS);
    TRY(chain_conclude(chain, STAGE_OPERATORS, read_bodies(group, level, shards, bodies)));
    *result = TAKE(bodies);
    return STATUS_OK;
}
