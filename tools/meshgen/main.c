// agca-meshgen: makes or imports the macro mesh.
#include "formats/input/gmsh/msh.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/mesh_file.h"
#include "geometry/map.h"
#include "geometry/quality.h"
#include "geometry/surface.h"
#include "mesh/lattice.h"
#include "mesh/parts.h"
#include "mesh/precision.h"
#include "meshgen/bisect.h"
#include "meshgen/box.h"
#include "meshgen/columns.h"
#include "meshgen/shell.h"
#include "partition/refine.h"
#include "tools/common/tool.h"
#include "tools/meshgen/stretch.h"

// The peak, which comes while mesh_connect() sorts the faces.
static const double BYTES_PER_MACRO = 170;
// On the scale of geometry/quality.h.
static const double POOR_QUALITY = 0.1;

static struct {
    const char *cells;
    Vec3 size;
    double radii[2];
    int lateral, layers;
    bool curved;
    const char *interfaces;
    int up; // in UP_NAMES
    int level;
} settings = {.size = {{1, 1, 1}}, .lateral = 2, .layers = 2};

static Option options[] = {
    {"--cells", "N|NX,NY,NZ", "cube, box: grid cells per side, of six macros each (default 2)",
     .text = &settings.cells},
    {"--size", "LX,LY,LZ", "box: its extent from the origin (default 1,1,1)",
     .real = settings.size.c, .count = 3, .positive = true},
    {"--radii", "RI,RO", "shell: the inner and the outer radius", .real = settings.radii,
     .count = 2, .positive = true},
    {"--lateral", "N", "shell: parts of each edge of the icosahedron (default 2)",
     .integer = &settings.lateral, .min = 1, .max = MAX_MACROS},
    {"--layers", "N", "shell: layers between the radii (default 2; if curved, to suit --lateral)",
     .integer = &settings.layers, .min = 1, .max = MAX_MACROS},
    {"--curved", NULL,
     "shell: a true one, whose nodes lie on spheres; import: follow second-order tetrahedra",
     .flag = &settings.curved},
    {"--interfaces", "R1,R2,...", "curved shell: put spheres of nodes at these radii",
     .text = &settings.interfaces},
    {"--up", "z|radial",
     "which way is up, for the depth in all later stages (default: by the mesh's shape)",
     .choice = &settings.up, .choices = UP_NAMES, .choice_count = LENGTH(UP_NAMES)},
    {"--level", "L", "also report the unknowns that the mesh has on this level",
     .integer = &settings.level, .min = 1, .max = MAX_LEVEL},
    {0},
};

// Above the limit on macros, the generator's own message is the more useful one.
static Status begin_generating(Job *job, double macro_count)
{
    TRY(tool_open(job, STAGE_NONE));
    return macro_count > MAX_MACROS
               ? STATUS_OK
               : tool_require_memory(BYTES_PER_MACRO * macro_count, "the mesh");
}

// --cells takes one number for a cube and three for a box, so it is parsed only now.
static Status make_grid(Job *job, int count, Mesh **mesh)
{
    int cells[3] = {2, 2, 2};
    const Option option = {"--cells", .integer = cells, .count = count, .min = 1,
                           .max = MAX_MACROS};
    if (settings.cells)
        TRY(options_set(&option, settings.cells));
    if (count == 1)
        cells[2] = cells[1] = cells[0];
    TRY(begin_generating(job, (double)PATHS * cells[0] * cells[1] * cells[2]));
    TRY(box_create(cells, settings.size, mesh));
    stretch_check_box(*mesh, cells, settings.size);
    return STATUS_OK;
}

static Status make_cube(Job *job, Mesh **mesh)
{
    return make_grid(job, 1, mesh);
}

static Status make_box(Job *job, Mesh **mesh)
{
    return make_grid(job, 3, mesh);
}

static Status curve_shell(Mesh *mesh)
{
    int count = settings.interfaces ? 1 : 0;
    for (const char *c = settings.interfaces; c && *c; c++)
        count += *c == ',';
    SCOPED double *radii = NEW(double, count);
    if (count > 0)
        TRY(options_parse_reals("--interfaces", settings.interfaces, count, radii));
    EXPECT(map_curve_shell(mesh, radii, count) == STATUS_OK, "--interfaces: %s", status_message());
    return STATUS_OK;
}

static Status make_shell(Job *job, Mesh **mesh)
{
    const double inner = settings.radii[0], outer = settings.radii[1];
    EXPECT(options_given(job->options, "--radii"), "a shell needs --radii RI,RO");
    EXPECT(inner < outer, "--radii must give the inner radius first, not %g,%g", inner, outer);
    if (settings.curved && !options_given(job->options, "--layers"))
        settings.layers =
            (int)fmin(fmax(1, round(settings.lateral / shell_aspect(inner, outer))), MAX_MACROS);
    TRY(begin_generating(job, 60.0 * settings.lateral * settings.lateral * settings.layers));
    TRY(shell_create(inner, outer, settings.lateral, settings.layers, mesh));
    if (settings.curved)
        TRY(curve_shell(*mesh));
    else
        progress("this shell's faces are flat; --curved makes a true one, which can be free-slip");
    stretch_check_shell(*mesh, settings.radii, settings.lateral, settings.layers);
    return STATUS_OK;
}

static Status import_mesh(Job *job, Mesh **mesh)
{
    const char *path = job->arguments.count > 1 ? job->arguments.items[1] : "-";
    TRY(tool_open(job, STAGE_NONE));
    TRY(tool_protect(job, path));
    SCOPED Source source = {0};
    TRY(status_agree(source_read(path, &source)));
    SCOPED Remarks remarks = {0};
    TRY(status_agree(msh_parse(&source, settings.curved, mesh, &remarks)));
    for (size_t r = 0; r < remarks.count; r++)
        (remarks.items[r].is_warning ? progress_warning : progress)("%s", remarks.items[r].text);
    stretch_check_import(*mesh);
    return STATUS_OK;
}

static Status refine_mesh(Job *job, Mesh **mesh)
{
    // The frame takes the first argument for the input.
    job->arguments.items[0] = job->arguments.count > 1 ? job->arguments.items[1] : "-";
    TRY(tool_open(job, STAGE_MARKS));
    OWNED(mesh) Mesh *coarse = NULL;
    TRY(mesh_file_read(job->input, &coarse));
    SCOPED bool *marked = NULL;
    TRY(marks_file_read(job->input, coarse, &marked));
    int count = 0;
    for (int m = 0; m < coarse->macro_count; m++)
        count += marked[m];
    report_integer(job->report, "marked", count);
    if (count == 0) {
        progress("no macro is marked, so the mesh stays as it is");
        *mesh = TAKE(coarse);
        return STATUS_OK;
    }
    TRY(tool_require_memory(BYTES_PER_MACRO * (coarse->macro_count + count), "the mesh"));
    const bool in_columns = columns_are_needed(coarse);
    TRY((in_columns ? columns_bisect : mesh_bisect)(coarse, marked, mesh));
    progress("bisected %d marked macros of %d", count, coarse->macro_count);
    if (in_columns) {
        progress("to keep the interfaces, whole columns were bisected; the shell has %d layer%s",
                 (*mesh)->curvature.layers, (*mesh)->curvature.layers == 1 ? "" : "s");
        stretch_check_columns(*mesh);
    } else if (coarse->curvature.interfaces.count > 0) {
        progress_warning(
            "an earlier release has bisected this shell, so its interfaces cut elements, which "
            "may multiply the errors of the topography and the geoid; make the shell "
            "anew and refine that, which keeps them");
    }
    return STATUS_OK;
}

typedef enum { CUBE, BOX, SHELL, IMPORT, REFINE, KIND_COUNT } Kind;

static const char *const KIND_NAMES[KIND_COUNT] = {"cube", "box", "shell", "import", "refine"};
static Status (*const MAKERS[KIND_COUNT])(Job *, Mesh **) = {make_cube, make_box, make_shell,
                                                             import_mesh, refine_mesh};

static Status choose_kind(const Job *job, int *kind)
{
    EXPECT(job->arguments.count > 0, "name a kind of mesh: cube, box, shell, import or refine");
    const Option choice = {"the kind of mesh", "KIND", .choice = kind, .choices = KIND_NAMES,
                           .choice_count = KIND_COUNT};
    TRY(options_set(&choice, job->arguments.items[0]));
    EXPECT(*kind == IMPORT || *kind == REFINE || job->arguments.count == 1,
           "unexpected argument '%s'", job->arguments.items[1]);
    TRY(options_only_with(job->options, "--cells", *kind == CUBE || *kind == BOX, "a cube or box"));
    TRY(options_only_with(job->options, "--size", *kind == BOX, "a box"));
    TRY(options_only_with(job->options, "--radii", *kind == SHELL, "a shell"));
    TRY(options_only_with(job->options, "--lateral", *kind == SHELL, "a shell"));
    TRY(options_only_with(job->options, "--curved", *kind == SHELL || *kind == IMPORT,
                          "a shell or an import"));
    TRY(options_only_with(job->options, "--interfaces", *kind == SHELL && settings.curved,
                          "a shell with --curved"));
    return options_only_with(job->options, "--layers", *kind == SHELL, "a shell");
}

static void report_labels(Report *report, const char *key, const Mesh *mesh, LabelKind kind)
{
    report_open_array(report, key);
    long tag = -1;
    for (long next; (next = mesh_next_tag(mesh, kind, tag)) != tag; tag = next) {
        report_open_object(report, NULL);
        report_integer(report, "tag", next);
        report_text(report, "name", mesh_tag_name(mesh, kind, (int)next));
        report_close(report);
    }
    report_close(report);
}

static void report_quality(Report *report, const MeshQuality *quality, double stretch)
{
    report_open_object(report, "quality");
    report_number(report, "worst", quality->worst);
    report_number(report, "mean", quality->mean);
    report_number(report, "worst_refined", quality->worst_refined);
    report_number(report, "stretch", stretch);
    report_number(report, "smallest_angle", quality->smallest_angle);
    report_number(report, "largest_angle", quality->largest_angle);
    report_number(report, "shortest_edge", quality->shortest_edge);
    report_number(report, "longest_edge", quality->longest_edge);
    report_close(report);
}

static double without_noise(const Mesh *mesh, double coordinate)
{
    return fabs(coordinate) > mesh->precision ? coordinate : 0;
}

static void report_up(Report *report, const Mesh *mesh)
{
    const Surface top = mesh_surface(mesh);
    char lowest[32] = "";
    if (top.lowest < top.level)
        snprintf(lowest, sizeof lowest, "%.7g to ", without_noise(mesh, top.lowest));
    report_text(report, "up", UP_NAMES[top.spherical]);
    progress("up is %s: depth runs %s from the top at %s = %s%.7g", UP_NAMES[top.spherical],
             top.spherical ? "towards the origin" : "down", top.spherical ? "r" : "z", lowest,
             without_noise(mesh, top.level));
}

static void summarise(Report *report, const Mesh *mesh)
{
    const double volume = map_volume(mesh);
    const MeshQuality quality = mesh_quality(mesh);
    report_integer(report, "macros", mesh->macro_count);
    report_integer(report, "curved_macros", mesh_count_curved(mesh));
    report_integer(report, "vertices", mesh->vertex_count);
    report_number(report, "volume", volume);
    report_number(report, "precision", mesh->precision);
    report_quality(report, &quality, quality_stretch(mesh));
    report_labels(report, "boundaries", mesh, LABEL_BOUNDARY);
    report_labels(report, "regions", mesh, LABEL_REGION);

    progress("%d macros, %d vertices, volume %.6g", mesh->macro_count, mesh->vertex_count, volume);
    if (settings.curved || mesh_is_curved(mesh))
        progress("%d of the macros are curved", mesh_count_curved(mesh));
    report_up(report, mesh);
    if (mesh_is_rounded(mesh))
        progress("by their digits, the coordinates are good to %.2g; what is flat or round to "
                 "within that counts as exactly so",
                 mesh->precision);
    if (settings.level > 0) {
        const double unknowns = 3 * mesh_refined_node_count(mesh, settings.level) +
                                mesh_refined_node_count(mesh, settings.level - 1);
        report_integer(report, "unknowns", (int64_t)unknowns);
        progress("%.0f unknowns on level %d", unknowns, settings.level);
    }
    progress(
        "quality %.3g on average, %.3g at worst, %.3g once refined; angles %.3g to %.3g degrees",
        quality.mean, quality.worst, quality.worst_refined, quality.smallest_angle,
        quality.largest_angle);
    if (quality.worst_refined < POOR_QUALITY)
        progress_warning("some elements are very flat (quality %.2g of 1), which slows the solver",
                         quality.worst_refined);
}

static Status generate(Job *job)
{
    int kind = CUBE;
    TRY(choose_kind(job, &kind));
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(MAKERS[kind](job, &mesh));
    TRY(mesh_check_parts(mesh));
    if (options_given(job->options, "--up"))
        mesh->up = UP_Z + settings.up;
    summarise(job->report, mesh);
    return tool_note_output(job, mesh_file_write(&job->output, mesh));
}

static const Tool TOOL = {
    .name = "agca-meshgen",
    .usage = "cube [--cells N] [OPTION]...\n"
             "box [--cells NX,NY,NZ] [--size LX,LY,LZ] [OPTION]...\n"
             "shell --radii RI,RO [--lateral N] [--layers N] [--curved] [OPTION]...\n"
             "import [FILE.msh] [--curved] [OPTION]...\n"
             "refine [MARKS] [OPTION]...",
    .summary = "Make the mesh of macro tetrahedra, import it from Gmsh, or bisect the macros that "
               "agca-classify has marked. A cube's or box's boundaries are left and right (x), "
               "front and back (y), bottom and top (z). A shell's are inner and outer, and its "
               "faces are flat unless it is --curved.",
    .examples =
        "  agca-meshgen cube --cells 2 -o mesh.hdf\n"
        "  agca-meshgen box --cells 6,3,2 --size 3e6,1.5e6,1e6 -o mesh.hdf\n"
        "  agca-meshgen shell --radii 3480e3,6371e3 --curved --interfaces 5711e3 -o mesh.hdf\n"
        "  agca-meshgen import slab.msh -o mesh.hdf\n"
        "  agca-classify viscosity.hdf | agca-meshgen refine -o finer.hdf\n",
    .options = {options},
    .max_arguments = 2,
    .run = generate,
};

int main(int argc, char **argv)
{
    return tool_main(&TOOL, argc, argv);
}
