// The numbers and names of a mesh's boundaries and regions; see mesh.h.
#include "mesh/mesh.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NO_TAG = -1 };

void mesh_add_label(Mesh *mesh, LabelKind kind, int tag, const char *name)
{
    Label label = {.kind = kind, .tag = tag};
    snprintf(label.name, sizeof label.name, "%s", name);
    LIST_PUSH(mesh->labels, label);
}

const char *mesh_tag_name(const Mesh *mesh, LabelKind kind, int tag)
{
    for (size_t l = 0; l < mesh->labels.count; l++)
        if (mesh->labels.items[l].kind == kind && mesh->labels.items[l].tag == tag)
            return mesh->labels.items[l].name;
    return "no name";
}

long mesh_next_tag(const Mesh *mesh, LabelKind kind, long tag)
{
    const bool regions = kind == LABEL_REGION;
    const size_t count = regions ? (size_t)mesh->macro_count : mesh->tagged_faces.count;
    long next = tag;
    for (size_t i = 0; i < count; i++) {
        const int used = regions ? mesh->regions[i] : mesh->tagged_faces.items[i].tag;
        if (used > tag && (next == tag || used < next))
            next = used;
    }
    return next;
}

static void list_tags(const Mesh *mesh, LabelKind kind, char *text, size_t size)
{
    size_t length = (size_t)snprintf(text, size, " none");
    long tag = -1;
    for (long next; (next = mesh_next_tag(mesh, kind, tag)) != tag && length < size; tag = next) {
        length = tag < 0 ? 0 : length;
        length += (size_t)snprintf(text + length, size - length, "%s %ld (%s)", tag < 0 ? "" : ",",
                                   next, mesh_tag_name(mesh, kind, (int)next));
    }
}

static bool is_used(const Mesh *mesh, LabelKind kind, long tag)
{
    return tag >= 0 && mesh_next_tag(mesh, kind, tag - 1) == tag;
}

// A tag in use that has this name, and is not `except`. Or NO_TAG.
static int tag_named(const Mesh *mesh, LabelKind kind, const char *name, int except)
{
    for (const Label *l = mesh->labels.items; l < mesh->labels.items + mesh->labels.count; l++)
        if (l->kind == kind && l->tag != except && !strcmp(l->name, name) &&
            is_used(mesh, kind, l->tag))
            return l->tag;
    return NO_TAG;
}

typedef struct {
    char text[16];
} Numeral;

// How to ask for a tag by its number: with a plus sign if the bare number is another one's name.
static Numeral numeral_of(const Mesh *mesh, LabelKind kind, int tag)
{
    Numeral numeral;
    snprintf(numeral.text, sizeof numeral.text, "%d", tag);
    if (tag_named(mesh, kind, numeral.text, tag) != NO_TAG)
        snprintf(numeral.text, sizeof numeral.text, "+%d", tag);
    return numeral;
}

Status mesh_find_tag(const Mesh *mesh, LabelKind kind, const char *name, int *tag)
{
    const char *const noun = kind == LABEL_REGION ? "region" : "boundary";
    char *end = NULL;
    const long number = strtol(name, &end, 10);
    const bool by_number = end != name && !*end && is_used(mesh, kind, number);
    const int found = by_number ? (int)number : tag_named(mesh, kind, name, NO_TAG);
    if (found == NO_TAG) {
        char known[1024];
        list_tags(mesh, kind, known, sizeof known);
        return FAIL(STATUS_BAD_INPUT, "the mesh has no %s '%s'; it has:%s", noun, name, known);
    }
    const int rival = tag_named(mesh, kind, name, found);
    REQUIRE(rival == NO_TAG,
            "'%s' is the %s of %s %d, and also the name of %s %d; write %s for the first, or %s "
            "for the second",
            name, by_number ? "number" : "name", noun, found, noun, rival,
            numeral_of(mesh, kind, found).text, numeral_of(mesh, kind, rival).text);
    *tag = found;
    return STATUS_OK;
}

static bool covers_boundary(const Mesh *mesh, int tag)
{
    SCOPED bool *tagged = NEW(bool, 4 * mesh->macro_count);
    for (size_t t = 0; t < mesh->tagged_faces.count; t++) {
        const TaggedFace face = mesh->tagged_faces.items[t];
        tagged[4 * face.macro + face.face] |= face.tag == tag;
    }
    for (int side = 0; side < 4 * mesh->macro_count; side++)
        if (mesh->neighbours[side / 4][side % 4] == NO_NEIGHBOUR && !tagged[side])
            return false;
    return true;
}

Status mesh_find_boundary(const Mesh *mesh, const char *name, int *tag)
{
    const int named = tag_named(mesh, LABEL_BOUNDARY, name, NO_TAG);
    const bool is_all = !strcmp(name, "all");
    if (!is_all && (strcmp(name, "*") != 0 || named != NO_TAG))
        return mesh_find_tag(mesh, LABEL_BOUNDARY, name, tag);
    REQUIRE(named == NO_TAG || covers_boundary(mesh, named),
            "'all' means every boundary, but is also the name of boundary %d; write its number %s "
            "for that one, or '*' for every boundary",
            named, numeral_of(mesh, LABEL_BOUNDARY, named).text);
    *tag = WHOLE_BOUNDARY;
    return STATUS_OK;
}
