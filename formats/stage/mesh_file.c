#include "formats/stage/mesh_file.h"

#include "formats/stage/stage_group.h"
#include "formats/stage/view.h"
#include "geometry/quadratic_map.h"
#include "geometry/shell_map.h"
#include "geometry/surface.h"
#include "mesh/lattice.h"
#include "mesh/precision.h"

#include <string.h>

enum { MAX_VERTICES = 4 * MAX_MACROS, MAX_LABELS = 1000000, MAX_INTERFACES = 1000000 };

static const Table VERTICES = {"vertices", SCALAR_FLOAT64, 3};
static const Table MACROS = {"macros", SCALAR_INT32, 4};
static const Table REGIONS = {"regions", SCALAR_INT32, 1};
static const Table TAGGED_FACES = {"tagged_faces", SCALAR_INT32, 3};
static const Table LABELS = {"labels", SCALAR_INT32, 2};
static const Table LABEL_NAMES = {"label_names", SCALAR_NAME, 1};
static const Table INTERFACES = {"interfaces", SCALAR_FLOAT64, 1};
static const Table CURVED_EDGES = {"curved_edges", SCALAR_INT32, 2};
static const Table EDGE_MIDDLES = {"edge_middles", SCALAR_FLOAT64, 3};
static const Table ROUNDING = {"rounding", SCALAR_FLOAT64, 3};
// From CURVATURE_SHELL on.
static const char *const MAP_NAMES[] = {"shell", "quadratic"};

static void write_labels(Writer *writer, const Mesh *mesh)
{
    const int64_t count = (int64_t)mesh->labels.count;
    SCOPED int(*keys)[2] = NEW(int[2], count);
    SCOPED char(*names)[MAX_NAME] = NEW(char[MAX_NAME], count);
    for (int64_t l = 0; l < count; l++) {
        const Label *label = &mesh->labels.items[l];
        keys[l][0] = label->kind;
        keys[l][1] = label->tag;
        memcpy(names[l], label->name, strlen(label->name));
    }
    writer_replicated(writer, LABELS, count, keys);
    writer_replicated(writer, LABEL_NAMES, count, names);
}

static void write_shell(Writer *writer, const Curvature *shell)
{
    writer_replicated(writer, INTERFACES, (int64_t)shell->interfaces.count,
                      shell->interfaces.items);
    if (shell->bisected)
        writer_integer(writer, "layers", shell->layers);
}

static void write_quadratic(Writer *writer, const Curvature *quadratic)
{
    const int64_t count = (int64_t)quadratic->edges.count;
    SCOPED int(*ends)[2] = NEW(int[2], count);
    SCOPED Vec3 *middles = NEW(Vec3, count);
    for (int64_t e = 0; e < count; e++) {
        memcpy(ends[e], quadratic->edges.items[e].ends, sizeof ends[e]);
        middles[e] = quadratic->edges.items[e].middle;
    }
    writer_replicated(writer, CURVED_EDGES, count, ends);
    writer_replicated(writer, EDGE_MIDDLES, count, middles);
}

// The vertices that bisection adds have more digits than the precision that they inherit.
static void write_rounding(Writer *writer, const Mesh *mesh)
{
    Mesh as_read = *mesh;
    mesh_find_precision(&as_read);
    if (mesh_is_rounded(mesh) && as_read.precision < mesh->precision)
        writer_replicated(writer, ROUNDING, 1, &mesh->rounding);
}

Status mesh_file_write(const Output *output, const Mesh *mesh)
{
    const Up up = mesh_up(mesh), up_in_version_2 = mesh_follows_spheres(mesh) ? UP_RADIAL : UP_Z;
    const int version = up != up_in_version_2  ? FORMAT_UP
                        : mesh_is_curved(mesh) ? FORMAT_CURVED
                                               : FORMAT_FLAT;
    Writer *writer = output_begin_version(output, STAGE_MESH, version);
    if (version == FORMAT_UP || up != mesh_up_by_shape(mesh))
        writer_text(writer, "up", UP_NAMES[up - UP_Z]);
    writer_replicated(writer, VERTICES, mesh->vertex_count, mesh->vertices);
    writer_replicated(writer, MACROS, mesh->macro_count, mesh->macros);
    writer_replicated(writer, REGIONS, mesh->macro_count, mesh->regions);
    writer_replicated(writer, TAGGED_FACES, (int64_t)mesh->tagged_faces.count,
                      mesh->tagged_faces.items);
    write_labels(writer, mesh);
    write_rounding(writer, mesh);
    if (mesh_is_curved(mesh)) {
        const CurvatureKind kind = mesh->curvature.kind;
        writer_text(writer, "map", MAP_NAMES[kind - CURVATURE_SHELL]);
        (kind == CURVATURE_SHELL ? write_shell : write_quadratic)(writer, &mesh->curvature);
    }

    view_macros(writer, mesh, &(MacroData){{"CellData/region", SCALAR_INT32, 1}, mesh->regions}, 1);
    return output_finish(writer, STAGE_MESH);
}

static Status read_tagged_faces(hid_t group, Mesh *mesh)
{
    int64_t count = 0;
    TRY(reader_rows(group, TAGGED_FACES, INT32_MAX, &count));
    TaggedFace *faces = mesh->tagged_faces.items = NEW(TaggedFace, count);
    mesh->tagged_faces.count = mesh->tagged_faces.capacity = (size_t)count;
    TRY(reader_table(group, TAGGED_FACES, count, faces));
    for (const TaggedFace *f = faces; f < faces + count; f++)
        REQUIRE(f->macro >= 0 && f->macro < mesh->macro_count && f->face >= 0 && f->face < 4 &&
                    mesh->neighbours[f->macro][f->face] == NO_NEIGHBOUR,
                "face %d of macro %d is tagged, but is not on the boundary", f->face, f->macro);
    return STATUS_OK;
}

static Status read_labels(hid_t group, Mesh *mesh)
{
    int64_t count = 0;
    TRY(reader_rows(group, LABELS, MAX_LABELS, &count));
    SCOPED int(*keys)[2] = NEW(int[2], count);
    SCOPED char(*names)[MAX_NAME] = NEW(char[MAX_NAME], count);
    TRY(reader_table(group, LABELS, count, keys));
    TRY(reader_table(group, LABEL_NAMES, count, names));
    for (int64_t l = 0; l < count; l++) {
        REQUIRE((keys[l][0] == LABEL_BOUNDARY || keys[l][0] == LABEL_REGION) &&
                    names[l][MAX_NAME - 1] == '\0',
                "the label of tag %d is malformed", keys[l][1]);
        mesh_add_label(mesh, keys[l][0], keys[l][1], names[l]);
    }
    return STATUS_OK;
}

static Status read_rounding(hid_t group, Mesh *mesh)
{
    if (H5Lexists(group, ROUNDING.name, H5P_DEFAULT) == 0)
        return STATUS_OK;
    Vec3 rounding;
    TRY(reader_table(group, ROUNDING, 1, &rounding));
    REQUIRE(isfinite(vec3_norm(rounding)), "the rounding of the vertices is not finite");
    mesh_limit_precision(mesh, rounding);
    return STATUS_OK;
}

static Status read_up(hid_t group, Mesh *mesh)
{
    if (H5Aexists(group, "up") == 0)
        return STATUS_OK;
    int choice = 0;
    TRY(reader_choice(group, "up", UP_NAMES, LENGTH(UP_NAMES), &choice));
    mesh->up = UP_Z + choice;
    return STATUS_OK;
}

static Status read_shell(hid_t group, Mesh *mesh)
{
    int layers = 0;
    if (H5Aexists(group, "layers") != 0)
        TRY(reader_integer(group, "layers", 1, mesh->macro_count, &layers));
    int64_t count = 0;
    TRY(reader_rows(group, INTERFACES, MAX_INTERFACES, &count));
    SCOPED double *interfaces = NEW(double, count);
    TRY(reader_table(group, INTERFACES, count, interfaces));
    return shell_map_create(mesh, layers, interfaces, (int)count);
}

static Status read_quadratic(hid_t group, Mesh *mesh)
{
    int64_t count = 0;
    TRY(reader_rows(group, CURVED_EDGES, (int64_t)TETRAHEDRON_EDGES * mesh->macro_count, &count));
    SCOPED int(*ends)[2] = NEW(int[2], count);
    SCOPED Vec3 *middles = NEW(Vec3, count);
    TRY(reader_table(group, CURVED_EDGES, count, ends));
    TRY(reader_table(group, EDGE_MIDDLES, count, middles));
    SCOPED CurvedEdges edges = {0};
    for (int64_t e = 0; e < count; e++)
        LIST_PUSH(edges, (CurvedEdge){{ends[e][0], ends[e][1]}, middles[e]});
    return quadratic_map_create(mesh, edges);
}

static Status read_map(hid_t group, Mesh *mesh)
{
    if (H5Aexists(group, "map") == 0)
        return STATUS_OK;
    int choice = 0;
    TRY(reader_choice(group, "map", MAP_NAMES, LENGTH(MAP_NAMES), &choice));
    return (choice == 0 ? read_shell : read_quadratic)(group, mesh);
}

static Status fit_level(hid_t viscosity, Mesh *mesh)
{
    int level = 0;
    TRY(reader_integer(viscosity, "level", 1, MAX_LEVEL, &level));
    return map_fit_level(mesh, level);
}

static Status read_mesh(hid_t group, Mesh **result)
{
    int64_t vertex_count = 0, macro_count = 0;
    TRY(reader_rows(group, VERTICES, MAX_VERTICES, &vertex_count));
    TRY(reader_rows(group, MACROS, MAX_MACROS, &macro_count));
    REQUIRE(macro_count > 0, "the mesh has no macros");
    Mesh *mesh = *result = mesh_create((int)vertex_count, (int)macro_count);
    TRY(reader_table(group, VERTICES, vertex_count, mesh->vertices));
    TRY(reader_table(group, MACROS, macro_count, mesh->macros));
    TRY(reader_table(group, REGIONS, macro_count, mesh->regions));
    TRY(mesh_connect(mesh));
    TRY(read_rounding(group, mesh));
    TRY(read_tagged_faces(group, mesh));
    TRY(read_labels(group, mesh));
    TRY(read_up(group, mesh));
    return read_map(group, mesh);
}

Status mesh_file_read(const Chain *chain, Mesh **result)
{
    OWNED(mesh) Mesh *mesh = NULL;
    TRY(chain_conclude(chain, STAGE_MESH, read_mesh(chain_group(chain, STAGE_MESH), &mesh)));
    if (chain_stage(chain) > STAGE_MESH)
        TRY(chain_conclude(chain, STAGE_VISCOSITY,
                           fit_level(chain_group(chain, STAGE_VISCOSITY), mesh)));
    *result = TAKE(mesh);
    return STATUS_OK;
}
