#include "msh_writer.h"

#include <stdio.h>
#include <stdlib.h>

const MshForm MSH_FORMS[MSH_FORM_COUNT] = {
    {22, 0, false}, {22, 8, false}, {22, 8, true},  {40, 0, false}, {40, 8, false},
    {40, 8, true},  {41, 0, false}, {41, 8, false}, {41, 4, false}, {41, 8, true}};

typedef struct {
    FILE *out;
    MshForm form;
    const Mesh *mesh;
} Writer;

static void put_bytes(const Writer *w, const void *value, int width)
{
    for (int b = 0; b < width; b++)
        fputc(((const char *)value)[w->form.swapped ? width - 1 - b : b], w->out);
}

static void put_int(const Writer *w, int value)
{
    if (w->form.size_width)
        put_bytes(w, &value, sizeof value);
    else
        fprintf(w->out, "%d ", value);
}

static void put_size(const Writer *w, int value)
{
    if (w->form.size_width == 8)
        put_bytes(w, &(int64_t){value}, 8);
    else
        put_int(w, value);
}

static void put_tag(const Writer *w, int value)
{
    (w->form.version == 41 ? put_size : put_int)(w, value);
}

static void put_position(const Writer *w, Vec3 position)
{
    for (int a = 0; a < 3; a++)
        if (w->form.size_width)
            put_bytes(w, &position.c[a], sizeof(double));
        else
            fprintf(w->out, "%.17g ", position.c[a]);
}

static void end_record(const Writer *w)
{
    if (!w->form.size_width)
        fputc('\n', w->out);
}

static void end_section(const Writer *w, const char *name)
{
    fprintf(w->out, "%s$End%s\n", w->form.size_width ? "\n" : "", name);
}

static int node_tag(const Mesh *mesh, int vertex)
{
    return 3 * (mesh->vertex_count - vertex);
}

// The tagged faces, and then the macros.
typedef struct {
    int dimension, type, group, vertices[4];
} Element;

static int element_count(const Mesh *mesh)
{
    return (int)mesh->tagged_faces.count + mesh->macro_count;
}

static Element element_of(const Mesh *mesh, int e)
{
    const int m = e - (int)mesh->tagged_faces.count;
    if (m >= 0) {
        const int *v = mesh->macros[m];
        return (Element){3, 4, mesh->regions[m], {v[0], v[1], v[2], v[3]}};
    }
    const TaggedFace tagged = mesh->tagged_faces.items[e];
    Element triangle = {2, 2, tagged.tag, {0}};
    mesh_face_vertices(mesh, tagged.macro, tagged.face, triangle.vertices);
    return triangle;
}

static void write_head(const Writer *w)
{
    const MshForm form = w->form;
    fprintf(w->out, "$MeshFormat\n%g %d %d\n", form.version / 10.0, form.size_width > 0,
            form.size_width == 4 ? 4 : 8);
    if (form.size_width)
        put_int(w, 1);
    end_section(w, "MeshFormat");
    fprintf(w->out, "$PhysicalNames\n%zu\n", w->mesh->labels.count);
    for (size_t l = 0; l < w->mesh->labels.count; l++) {
        const Label *label = &w->mesh->labels.items[l];
        fprintf(w->out, "%d %d \"%s\"\n", (int)label->kind, label->tag, label->name);
    }
    fputs("$EndPhysicalNames\n$Unknown\n$Nodes 1 2 3\n$EndUnknown\n", w->out);
}

static void write_entities(const Writer *w)
{
    fputs("$Entities\n", w->out);
    const int counts[4] = {1, 0, (int)w->mesh->tagged_faces.count, w->mesh->macro_count};
    for (int dimension = 0; dimension < 4; dimension++)
        put_size(w, counts[dimension]);
    for (int e = -1; e < element_count(w->mesh); e++) { // the point comes first
        const int group = e < 0 ? 0 : element_of(w->mesh, e).group;
        end_record(w);
        put_int(w, e + 1);
        for (int corner = 0; corner < (e < 0 && w->form.version == 41 ? 1 : 2); corner++)
            put_position(w, (Vec3){{0}});
        put_size(w, group != 0);
        if (group != 0)
            put_int(w, group);
        if (e >= 0)
            put_size(w, 0);
    }
    end_record(w);
    end_section(w, "Entities");
}

static void start_section(const Writer *w, const char *name, int blocks, int count, int last_tag)
{
    fprintf(w->out, "$%s\n", name);
    if (w->form.version == 22) {
        fprintf(w->out, "%d\n", count);
        return;
    }
    const int totals[4] = {blocks, count, 1, last_tag};
    for (int t = 0; t < (w->form.version == 41 ? 4 : 2); t++)
        put_size(w, totals[t]);
    end_record(w);
}

static void start_block(const Writer *w, int dimension, int entity, int kind, int count)
{
    put_int(w, w->form.version == 41 ? dimension : entity);
    put_int(w, w->form.version == 41 ? entity : dimension);
    put_int(w, kind);
    put_size(w, count);
    end_record(w);
}

static void write_nodes(const Writer *w)
{
    const Mesh *mesh = w->mesh;
    start_section(w, "Nodes", 1, mesh->vertex_count, node_tag(mesh, 0));
    if (w->form.version != 22)
        start_block(w, 3, element_count(mesh), 0, mesh->vertex_count);
    for (int v = 0; v < mesh->vertex_count && w->form.version == 41; v++) {
        put_tag(w, node_tag(mesh, v));
        end_record(w);
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        if (w->form.version != 41)
            put_tag(w, node_tag(mesh, v));
        put_position(w, mesh->vertices[v]);
        end_record(w);
    }
    end_section(w, "Nodes");
}

static void write_elements(const Writer *w)
{
    const int count = element_count(w->mesh);
    start_section(w, "Elements", count, count, count);
    for (int e = 0; e < count; e++) {
        const Element element = element_of(w->mesh, e);
        if (w->form.version == 22) {
            const int ascii[] = {e + 1, element.type, 2, element.group, e + 1, -1};
            const int binary[] = {element.type, 1, 2, e + 1, element.group, e + 1, -1};
            for (const int *head = w->form.size_width ? binary : ascii; *head >= 0; head++)
                put_int(w, *head);
        } else {
            start_block(w, element.dimension, e + 1, element.type, 1);
            put_tag(w, e + 1);
        }
        for (int v = 0; v <= element.dimension; v++)
            put_tag(w, node_tag(w->mesh, element.vertices[v]));
        end_record(w);
    }
    end_section(w, "Elements");
}

Source write_msh(const Mesh *mesh, MshForm form)
{
    char *bytes = NULL;
    size_t size = 0;
    const Writer writer = {open_memstream(&bytes, &size), form, mesh};
    write_head(&writer);
    if (form.version != 22)
        write_entities(&writer);
    write_nodes(&writer);
    write_elements(&writer);
    fclose(writer.out);
    const Source source = {memory_copy(bytes, size, 1), size, "written.msh"};
    free(bytes);
    return source;
}
