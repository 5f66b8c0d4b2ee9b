#include "formats/stage/viscosity_file.h"

#include "base/parallel.h"
#include "formats/input/points/centres.h"
#include "formats/stage/leaves.h"
#include "formats/stage/tree_view.h"

static const Table GRADIENT = {"gradient", SCALAR_FLOAT64, 1};
static const Table VARIATION = {"variation", SCALAR_UINT64, 1};
static const Table CENTRES = {"centres", SCALAR_FLOAT64, 3};

static void write_model(Writer *writer, const SinkerModel *model)
{
    writer_text(writer, "model", SINKER_NAMES[model->shape]);
    writer_real(writer, "contrast", model->contrast);
    writer_real(writer, "omega", model->omega);
    writer_real(writer, "radius", model->radius);
    writer_replicated(writer, CENTRES, model->centre_count, model->centres);
}

// Collective. Per macro. On the levels up to 2, any variation counts for all of the macro.
static uint64_t *map_variation(const ElementValues *finest, const Shards *shards)
{
    SCOPED_LEAVES FileLeaves leaves = file_leaves_create(finest, shards);
    const int level = shards->depth + finest->level;
    uint64_t *maps = NEW(uint64_t, shards->mesh->macro_count);
    for (int slot = 0; slot < shards->count; slot++) {
        uint64_t map = level <= 2 && element_values_leaves(finest, slot) > 1 ? UINT64_MAX : 0;
        int64_t element = shards_index(shards, slot) * descendant_count(finest->level);
        for (int64_t leaf = leaves.values->start[slot]; leaf < leaves.values->start[slot + 1];
             element += descendant_count(leaves.values->height[leaf++]))
            if (leaves.values->height[leaf] < level - 2)
                map |= (uint64_t)1 << (element >> (3 * (level - 2)));
        maps[shards_macro(shards, slot)] |= map;
    }
    parallel_reduce(maps, shards->mesh->macro_count, MPI_UINT64_T, MPI_BOR);
    return maps;
}

Status viscosity_file_write(const Output *output, const Viscosity *viscosity,
                            const ViscosityOrigin *origin, int view_level)
{
    const ElementValues *finest = viscosity->values[viscosity->level];
    const Shards *shards = tiers_finest(viscosity->tiers);
    SCOPED uint64_t *variation = map_variation(finest, shards);

    Writer *writer = output_begin(output, STAGE_VISCOSITY);
    writer_integer(writer, "level", viscosity->level);
    writer_text(writer, "evaluation", EVALUATION_NAMES[origin->evaluation]);
    writer_real(writer, "min", viscosity->min);
    writer_real(writer, "max", viscosity->max);
    writer_real(writer, "reference", origin->reference);
    if (origin->model)
        write_model(writer, origin->model);
    writer_replicated(writer, GRADIENT, shards->mesh->macro_count, viscosity->gradient);
    writer_replicated(writer, VARIATION, shards->mesh->macro_count, variation);
    for (int l = 0; l <= viscosity->level; l++)
        leaves_write(writer, level_name(l).text, viscosity->values[l], viscosity->tiers->shards[l]);

    view_trees(writer, shards,
               (TreeView){"CellData/viscosity", finest, BLEND_MEAN, NULL, view_level});
    return output_finish(writer, STAGE_VISCOSITY);
}

static Status read_positive(hid_t group, const char *name, double *value)
{
    TRY(reader_real(group, name, value));
    REQUIRE(*value > 0 && isfinite(*value), "'%s' is %g", name, *value);
    return STATUS_OK;
}

static Status read_level(hid_t group, int *level)
{
    return reader_integer(group, "level", 1, MAX_LEVEL, level);
}

static Status read_model(hid_t group, ViscositySummary *summary)
{
    SinkerModel *model = &summary->model;
    int shape = 0;
    int64_t count = 0;
    TRY(reader_choice(group, "model", SINKER_NAMES, SINKER_SHAPE_COUNT, &shape));
    TRY(read_positive(group, "contrast", &model->contrast));
    TRY(read_positive(group, "omega", &model->omega));
    TRY(read_positive(group, "radius", &model->radius));
    TRY(reader_rows(group, CENTRES, MAX_CENTRES, &count));
    model->shape = shape;
    model->centre_count = (int)count;
    model->centres = summary->centres = NEW(Vec3, count);
    summary->origin.model = model;
    return reader_table(group, CENTRES, count, summary->centres);
}

static Status read_summary(hid_t group, const Mesh *mesh, ViscositySummary *summary)
{
    int evaluation = 0;
    TRY(read_level(group, &summary->level));
    TRY(reader_choice(group, "evaluation", EVALUATION_NAMES, EVALUATION_COUNT, &evaluation));
    summary->origin.evaluation = evaluation;
    TRY(read_positive(group, "min", &summary->min));
    TRY(read_positive(group, "max", &summary->max));
    TRY(read_positive(group, "reference", &summary->origin.reference));
    if (H5Aexists(group, "model") > 0)
        TRY(read_model(group, summary));
    for (int l = 0; l <= summary->level; l++)
        TRY(leaves_count(group, level_name(l).text, &summary->leaf_count[l]));
    summary->variation = NEW(uint64_t, mesh->macro_count);
    return reader_table(group, VARIATION, mesh->macro_count, summary->variation);
}

Status viscosity_file_summary(const Chain *chain, const Mesh *mesh, ViscositySummary **result)
{
    OWNED(viscosity_summary) ViscositySummary *summary = NEW(ViscositySummary, 1);
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    TRY(chain_conclude(chain, STAGE_VISCOSITY, read_summary(group, mesh, summary)));
    *result = TAKE(summary);
    return STATUS_OK;
}

void viscosity_summary_destroy(ViscositySummary *summary)
{
    if (!summary)
        return;
    memory_free(summary->variation);
    memory_free(summary->centres);
    memory_free(summary);
}

static Status read_values(hid_t group, int level, const Shards *shards, ElementValues **values)
{
    TRY(leaves_read(group, level_name(level).text, level, shards, NULL, values));
    return status_agree(leaves_check_positive(*values));
}

static Status read_measures(hid_t group, Viscosity *viscosity)
{
    const int macro_count = tiers_finest(viscosity->tiers)->mesh->macro_count;
    TRY(read_positive(group, "min", &viscosity->min));
    TRY(read_positive(group, "max", &viscosity->max));
    viscosity->gradient = NEW(double, macro_count);
    return reader_table(group, GRADIENT, macro_count, viscosity->gradient);
}

Status viscosity_file_read(const Chain *chain, const Tiers *tiers, Viscosity **result)
{
    int finest = 0;
    TRY(viscosity_file_level(chain, &finest));
    OWNED(viscosity) Viscosity *viscosity = viscosity_create(tiers);
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    for (int l = tiers->level; l >= 0 && tiers->shards[l]; l--)
        TRY(chain_conclude(chain, STAGE_VISCOSITY,
                           read_values(group, l, tiers->shards[l], &viscosity->values[l])));
    if (tiers->level == finest)
        TRY(chain_conclude(chain, STAGE_VISCOSITY, read_measures(group, viscosity)));
    else
        viscosity_find_range(viscosity);
    *result = TAKE(viscosity);
    return STATUS_OK;
}

Status viscosity_file_read_finest(const Chain *chain, const Shards *shards, ElementValues **finest)
{
    int level = 0;
    TRY(viscosity_file_level(chain, &level));
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    return chain_conclude(chain, STAGE_VISCOSITY, read_values(group, level, shards, finest));
}

Status viscosity_file_level(const Chain *chain, int *level)
{
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    return chain_conclude(chain, STAGE_VISCOSITY, read_level(group, level));
}
