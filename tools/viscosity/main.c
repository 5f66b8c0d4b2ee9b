// agca-viscosity: gives every element of every level its viscosity.
#include "base/parallel.h"
#include "field/patch_size.h"
#include "formats/stage/mesh_file.h"
#include "formats/stage/viscosity_file.h"
#include "geometry/map.h"
#include "mesh/parts.h"
#include "tools/common/formulas.h"
#include "tools/viscosity/advice.h"
#include "tools/viscosity/source.h"

#include <inttypes.h>

enum { PROBES = 1024 };

static struct {
    int level, evaluation, view_level;
} settings = {.evaluation = EVALUATION_ANALYTIC, .view_level = VIEW_LEVEL_DEFAULT};

static Option options[] = {
    {"--level", "L", "how often the macros are refined for the velocity, 1 to 9; required",
     .integer = &settings.level, .min = 1, .max = MAX_LEVEL},
    {"--evaluation", "MODE",
     "an element's value: analytic (default; mean at the Gauss points), p1 (mean at the vertices), "
     "or the arithmetic, harmonic or geometric mean at the vertices and the centroid",
     .choice = &settings.evaluation, .choices = EVALUATION_NAMES, .choice_count = EVALUATION_COUNT},
    {"--view-level", "L",
     "the finest level that ParaView shows (default: as fine as 50000 cells allow)",
     .integer = &settings.view_level, .min = 0, .max = MAX_LEVEL},
    {0},
};

// Only elements that differ from their siblings cost memory. Their share is estimated from parents
// that the golden ratio spreads evenly over the shards.
static double estimate_bytes(const Shards *shards, Function *function)
{
    const int height = settings.level - 1 - shards->depth;
    const int64_t parents = descendant_count(height);
    int varying = 0;
    for (int probe = 0; probe < PROBES && shards->count > 0; probe++) {
        const int slot = (int)((int64_t)probe * shards->count / PROBES);
        const int region = shards->mesh->regions[shards_macro(shards, slot)];
        const Tetrahedron shape = shards_shape(shards, slot);
        const int64_t index = (int64_t)(fmod(probe * 0.6180339887498949, 1) * (double)parents);
        const Tetrahedron parent = tetrahedron_descendant(&shape, height, index);
        const Vec3 a = tetrahedron_point(&parent, (double[]){0.6, 0.2, 0.15, 0.05});
        const Vec3 b = tetrahedron_point(&parent, (double[]){0.05, 0.1, 0.25, 0.6});
        varying += function_at(function, a, region) != function_at(function, b, region);
    }
    // The coarser levels add a seventh.
    const double leaves =
        (double)varying / PROBES * shards->count * (double)parents * CHILDREN * 8 / 7;
    return leaves * (sizeof(double) + sizeof(uint8_t));
}

// The estimate is rough, so only a disk that cannot hold half of it is refused.
static Status require_room(const Job *job, double bytes)
{
    TRY(tool_require_memory(bytes, "the viscosity at this --level"));
    return tool_require_room(job, STAGE_VISCOSITY, parallel_sum(bytes) / 2, false);
}

static void summarise(Report *report, const Mesh *mesh, const Viscosity *viscosity,
                      double reference)
{
    const int64_t elements = mesh->macro_count * descendant_count(viscosity->level);
    report_integer(report, "level", viscosity->level);
    report_integer(report, "elements", elements);
    report_number(report, "min", viscosity->min);
    report_number(report, "max", viscosity->max);
    report_number(report, "reference", reference);
    progress("%" PRId64 " elements on level %d; viscosity from %.6g to %.6g", elements,
             viscosity->level, viscosity->min, viscosity->max);
}

static Status sample(Job *job)
{
    EXPECT(options_given(job->options, "--level"), "--level is required");
    OWNED(viscosity_source) ViscositySource *source = NULL;
    TRY(viscosity_source_parse(job, &source));
    TRY(tool_open(job, STAGE_MESH));
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(mesh_file_read(job->input, &mesh));
    TRY(mesh_check_parts(mesh));
    TRY(patch_check_level(mesh->macro_count, settings.level));
    TRY(map_fit_level(mesh, settings.level));
    TRY(viscosity_source_bind(source, job, mesh));
    OWNED(tiers) Tiers *tiers = viscosity_tiers(mesh, settings.level);
    TRY(require_room(job, estimate_bytes(tiers_finest(tiers), source->function)));

    OWNED(inspector)
    Inspector *inspector = inspector_create(mesh, source->function, settings.level);
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(tables_check_gaps(
        viscosity_sample(tiers, source->function, settings.evaluation, inspector, &viscosity)));
    if (source->model && source->model->contrast != 1 && viscosity->min == viscosity->max)
        progress_warning(
            "the viscosity is uniform: the sinkers lie in the unit cube, and miss these elements");
    // A model's two viscosities have the geometric mean 1, whether or not the mesh resolves both.
    const double reference = source->model ? 1 : sqrt(viscosity->min) * sqrt(viscosity->max);
    summarise(job->report, mesh, viscosity, reference);
    const Resolution resolution = inspector_conclude(inspector);
    advise_on_resolution(&resolution, settings.level, job->report);
    const ViscosityOrigin origin = {settings.evaluation, reference, source->model};
    return tool_note_output(
        job, viscosity_file_write(&job->output, viscosity, &origin, settings.view_level));
}

static const Tool TOOL = {
    .name = "agca-viscosity",
    .usage = "[MESH] --level L SOURCE [OPTION]...",
    .summary = "Refine the macro mesh and give every element its viscosity. SOURCE is one of "
               "--model, --expr, --region, --grid and --profile.",
    .examples =
        "  agca-viscosity mesh.hdf --level 5 --model eta4 --contrast 1e6 -o eta.hdf\n"
        "  agca-viscosity mesh.hdf --level 4 --expr 'x < 0.5 ? 1 : 1e6' -o eta.hdf\n"
        "  agca-viscosity mesh.hdf --level 3 --region 1=1e21 --region slab=1e24 -o eta.hdf\n"
        "  agca-viscosity mesh.hdf --level 4 --grid eta.txt --log --max 1e24 -o eta.hdf\n"
        "  agca-viscosity mesh.hdf --level 4 --field T=T.nc --expr '1e21*exp(-T/200)' -o eta.hdf\n",
    .options = {options, source_options, field_options},
    .max_arguments = 1,
    .run = sample,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
