#include "formats/stage/viscosity_file.h"

#include "formats/input/centres.h"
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

Status viscosity_file_write(const Output *output, const Mesh *mesh, const Viscosity *viscosity,
                            const ViscosityOrigin *origin, int view_level)
{
    const ElementValues *finest = viscosity->values[viscosity->level];
    SCOPED uint64_t *variation = NEW(uint64_t, finest->slot_count);
    for (int slot = 0; slot < finest->slot_count; slot++)
        variation[slot] = element_values_variation(finest, slot);

    Writer *writer = output_begin(output, STAGE_VISCOSITY);
    writer_integer(writer, "level", viscosity->level);
    writer_text(writer, "evaluation", EVALUATION_NAMES[origin->evaluation]);
    writer_real(writer, "min", viscosity->min);
    writer_real(writer, "max", viscosity->max);
    writer_real(writer, "reference", origin->reference);
    if (origin->model)
        write_model(writer, origin->model);
    writer_table(writer, GRADIENT, finest->slot_count, viscosity->gradient);
    writer_table(writer, VARIATION, finest->slot_count, variation);
    for (int l = 0; l <= viscosity->level; l++)
        leaves_write(writer, level_name(l).text, viscosity->values[l]);

    view_trees(writer, mesh,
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

static Status read_levels(hid_t group, const Mesh *mesh, MacroSet set, int first,
                          Viscosity *viscosity)
{
    for (int l = first; l <= viscosity->level; l++) {
        TRY(leaves_read(group, level_name(l).text, l, mesh, set, NULL, &viscosity->values[l]));
        TRY(leaves_check_positive(viscosity->values[l]));
    }
    return STATUS_OK;
}

static Status read_values(hid_t group, const Mesh *mesh, MacroSet set, bool only_finest,
                          Viscosity *viscosity)
{
    TRY(read_level(group, &viscosity->level));
    TRY(read_positive(group, "min", &viscosity->min));
    TRY(read_positive(group, "max", &viscosity->max));
    TRY(read_levels(group, mesh, set, only_finest ? viscosity->level : 0, viscosity));
    viscosity->gradient = NEW(double, set.count);
    return macro_rows_read(group, GRADIENT, 1, mesh, set, viscosity->gradient);
}

static Status read_viscosity(const Chain *chain, const Mesh *mesh, MacroSet set, bool only_finest,
                             Viscosity **result)
{
    OWNED(viscosity) Viscosity *viscosity = NEW(Viscosity, 1);
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    TRY(chain_conclude(chain, STAGE_VISCOSITY,
                       read_values(group, mesh, set, only_finest, viscosity)));
    *result = TAKE(viscosity);
    return STATUS_OK;
}

Status viscosity_file_read(const Chain *chain, const Mesh *mesh, MacroSet set,
                           Viscosity **viscosity)
{
    return read_viscosity(chain, mesh, set, false, viscosity);
}

Status viscosity_file_read_coarser(const Chain *chain, const Mesh *mesh, MacroSet set, int level,
                                   Viscosity **viscosity)
{
    OWNED(viscosity) Viscosity *result = NEW(Viscosity, 1);
    result->level = level;
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    TRY(chain_conclude(chain, STAGE_VISCOSITY, read_levels(group, mesh, set, 0, result)));
    viscosity_find_range(result);
    *viscosity = TAKE(result);
    return STATUS_OK;
}

Status viscosity_file_read_finest(const Chain *chain, const Mesh *mesh, MacroSet set,
                                  ElementValues **finest)
{
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(read_viscosity(chain, mesh, set, true, &viscosity));
    *finest = TAKE(viscosity->values[viscosity->level]);
    return STATUS_OK;
}

Status viscosity_file_level(const Chain *chain, int *level)
{
    const hid_t group = chain_group(chain, STAGE_VISCOSITY);
    return chain_conclude(chain, STAGE_VISCOSITY, read_level(group, level));
}
