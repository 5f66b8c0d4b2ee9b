#include "formats/stage/mesh_file.h"

#include "base/parallel.h"
#include "formats/stage/stage_group.h"
#include "formats/stage/view.h"
#include "mesh/lattice.h"
#include "mesh/map.h"

#include <string.h>

enum { MAX_VERTICES = 4 * MAX_MACROS, MAX_LABELS = 1000000, MAX_INTERFACES = 1000000 };

static const Table VERTICES = {"vertices", SCALAR_FLOAT64, 3};
static const Table MACROS = {"macros", SCALAR_INT32, 4};
static const Table REGIONS = {"regions", SCALAR_INT32, 1};
static const Table TAGGED_FACES = {"tagged_faces", SCALAR_INT32, 3};
static const Table LABELS = {"labels", SCALAR_INT32, 2};
static const Table LABEL_NAMES = {"label_names", SCALAR_NAME, 1};
static const Table INTERFACES = {"interfaces", SCALAR_FLOAT64, 1};
static const char *const SHELL_MAP = "shell";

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

Status mesh_file_write(const Output *output, const Mesh *mesh)
{
    Writer *writer = output_begin_version(output, STAGE_MESH,
                                          mesh_is_curved(mesh) ? FORMAT_CURVED : FORMAT_FLAT);
    writer_replicated(writer, VERTICES, mesh->vertex_count, mesh->vertices);
    writer_replicated(writer, MACROS, mesh->macro_count, mesh->macros);
    writer_replicated(writer, REGIONS, mesh->macro_count, mesh->regions);
    writer_replicated(writer, TAGGED_FACES, (int64_t)mesh->tagged_faces.count,
                      mesh->tagged_faces.items);
    write_labels(writer, mesh);
    if (mesh_is_curved(mesh)) {
        writer_text(writer, "map", SHELL_MAP);
        writer_replicated(writer, INTERFACES, (int64_t)mesh->curvature.interfaces.count,
                          mesh->curvature.interfaces.items);
    }

    const int *regions = mesh->regions + parallel_share_start(mesh->macro_count, parallel_rank());
    view_macros(writer, mesh, &(MacroData){{"CellData/region", SCALAR_INT32, 1}, regions}, 1);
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

static Status read_map(hid_t group, Mesh *mesh)
{
    if (H5Aexists(group, "map") == 0)
        return STATUS_OK;
    TRY(reader_choice(group, "map", &SHELL_MAP, 1, &(int){0}));
    int64_t count = 0;
    TRY(reader_rows(group, INTERFACES, MAX_INTERFACES, &count));
    SCOPED double *interfaces = NEW(double, count);
    TRY(reader_table(group, INTERFACES, count, interfaces));
    return map_curve_shell(mesh, interfaces, (int)count);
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
    TRY(read_tagged_faces(group, mesh));
    TRY(read_labels(group, mesh));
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
