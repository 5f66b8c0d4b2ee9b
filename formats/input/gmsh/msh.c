#include "formats/input/gmsh/msh.h"

#include "base/sort.h"
#include "formats/input/gmsh/msh_sections.h"
#include "geometry/quadratic_map.h"
#include "geometry/quality.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// An entity's elements are copied for each of its groups, so this keeps memory linear in the file.
enum { MAX_GROUPS_PER_ENTITY = 32, UNUSED = -1 };

typedef enum { NOTE, WARNING } Severity;

__attribute__((format(printf, 3, 4))) static void remark(Remarks *remarks, Severity severity,
                                                         const char *format, ...)
{
    Remark made = {.is_warning = severity == WARNING};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    LIST_PUSH(*remarks, made);
}

#define SORT(list, key_count) \
    sort_records((list).items, (list).count, sizeof *(list).items, key_count)
#define LOWER_BOUND(list, key_count, keys) \
    sort_lower_bound((list).items, (list).count, sizeof *(list).items, key_count, keys)

// Gives version 4 the form of version 2: one element for each group that it is in.
static Status repeat_per_group(const MshContents *contents, int dimension, MshElements *elements)
{
    const MshMembership *memberships = contents->memberships.items;
    SCOPED MshElements repeated = {0};
    for (size_t e = 0; e < elements->count; e++) {
        MshElement element = elements->items[e];
        const int entity = element.owner;
        const size_t first = LOWER_BOUND(contents->memberships, 2, ((int[]){dimension, entity}));
        const size_t end = LOWER_BOUND(contents->memberships, 2, ((int[]){dimension, entity + 1}));
        REQUIRE(end - first <= MAX_GROUPS_PER_ENTITY,
                "entity %d is in %zu physical groups, and the limit is %d", entity, end - first,
                MAX_GROUPS_PER_ENTITY);
        element.owner = 0;
        if (first == end)
            LIST_PUSH(repeated, element);
        for (size_t m = first; m < end; m++)
            if (m == first || memberships[m].group != element.owner) {
                element.owner = memberships[m].group;
                LIST_PUSH(repeated, element);
            }
    }
    memory_free(elements->items);
    *elements = repeated;
    repeated.items = NULL;
    return STATUS_OK;
}

// Replaces node tags by places in the sorted list of nodes.
static Status resolve_nodes(const MshContents *contents, int corners, MshElements *elements)
{
    const MshNode *nodes = contents->nodes.items;
    const size_t count = contents->nodes.count;
    for (size_t e = 0; e < elements->count; e++)
        for (int c = 0; c < corners; c++) {
            int *tag = &elements->items[e].nodes[c];
            size_t place = (size_t)*tag - 1; // right if the tags have no gaps
            if (place >= count || nodes[place].tag != *tag)
                place = LOWER_BOUND(contents->nodes, 1, tag);
            REQUIRE(place < count && nodes[place].tag == *tag,
                    "an element refers to node %d, which $Nodes does not list", *tag);
            *tag = (int)place;
        }
    return STATUS_OK;
}

static Status resolve_tags(MshContents *contents)
{
    SORT(contents->nodes, 1);
    for (size_t n = 1; n < contents->nodes.count; n++)
        REQUIRE(contents->nodes.items[n].tag != contents->nodes.items[n - 1].tag,
                "node %d is listed twice", contents->nodes.items[n].tag);
    TRY(resolve_nodes(contents, 3, &contents->triangles));
    TRY(resolve_nodes(contents, 4, &contents->tetrahedra));
    if (!contents->by_entity)
        return STATUS_OK;
    SORT(contents->memberships, 3);
    TRY(repeat_per_group(contents, 2, &contents->triangles));
    return repeat_per_group(contents, 3, &contents->tetrahedra);
}

static size_t group_size(const int *sorted_groups, size_t count, int group)
{
    return sort_lower_bound(sorted_groups, count, sizeof(int), 1, (int[]){group + 1}) -
           sort_lower_bound(sorted_groups, count, sizeof(int), 1, &group);
}

// Keeps one copy of each tetrahedron that is in several groups: that of the smallest, since the
// others tend to be unions such as "domain". Copies within one group stay, for mesh_connect() to
// refuse.
static void merge_copies(MshElements *tetrahedra, Remarks *remarks)
{
    const size_t count = tetrahedra->count;
    SCOPED int *groups = NEW(int, count);
    SCOPED struct {
        MshElement key; // with ascending nodes
        int place;
    } *copies = memory_allocate(count, sizeof *copies);
    for (size_t t = 0; t < count; t++) {
        copies[t].key = tetrahedra->items[t];
        copies[t].place = (int)t;
        sort_few(copies[t].key.nodes, 4);
        groups[t] = copies[t].key.owner;
    }
    sort_records(copies, count, sizeof *copies, 5);
    sort_records(groups, count, sizeof *groups, 1);

    bool merged = false;
    for (size_t c = 1, best = 0; c < count; c++) {
        const MshElement *copy = &copies[c].key, *rival = &copies[best].key;
        if (memcmp(copy->nodes, rival->nodes, sizeof copy->nodes) != 0) {
            best = c;
        } else if (copy->owner != copies[c - 1].key.owner) {
            const bool wins = rival->owner == 0 || group_size(groups, count, copy->owner) <
                                                       group_size(groups, count, rival->owner);
            tetrahedra->items[copies[wins ? best : c].place].owner = UNUSED;
            best = wins ? c : best;
            merged = true;
        }
    }
    tetrahedra->count = 0;
    for (size_t t = 0; t < count; t++)
        if (tetrahedra->items[t].owner != UNUSED)
            tetrahedra->items[tetrahedra->count++] = tetrahedra->items[t];
    if (merged)
        remark(remarks, NOTE,
               "some tetrahedra are in several physical volumes; each takes the smallest as its "
               "region");
}

// The corners of tetrahedra become the vertices. `vertex_of` maps the nodes to them, or to UNUSED.
static Mesh *create_mesh(const MshContents *contents, int *vertex_of)
{
    const MshElement *tetrahedra = contents->tetrahedra.items;
    const int macro_count = (int)contents->tetrahedra.count;
    for (int m = 0; m < macro_count; m++)
        for (int v = 0; v < 4; v++)
            vertex_of[tetrahedra[m].nodes[v]] = true;
    int vertex_count = 0;
    for (size_t n = 0; n < contents->nodes.count; n++)
        vertex_of[n] = vertex_of[n] ? vertex_count++ : UNUSED;

    Mesh *mesh = mesh_create(vertex_count, macro_count);
    for (size_t n = 0; n < contents->nodes.count; n++)
        if (vertex_of[n] != UNUSED)
            mesh->vertices[vertex_of[n]] = contents->nodes.items[n].position;
    for (int m = 0; m < macro_count; m++) {
        mesh->regions[m] = tetrahedra[m].owner;
        for (int v = 0; v < 4; v++)
            mesh->macros[m][v] = vertex_of[tetrahedra[m].nodes[v]];
    }
    for (size_t l = 0; l < contents->labels.count; l++)
        LIST_PUSH(mesh->labels, contents->labels.items[l]);
    return mesh;
}

// A triangle of a physical surface.
typedef struct {
    int vertices[3], group; // the vertices ascend
    enum { ADRIFT, ON_BOUNDARY, INSIDE } lies;
} Patch;

typedef LIST(Patch) Patches;

// Sorted, and each once. A corner that is no vertex gets a number that no face has.
static Patches collect_patches(const MshElements *triangles, const int *vertex_of, int vertex_count)
{
    Patches patches = {0};
    for (size_t t = 0; t < triangles->count; t++) {
        Patch patch = {.group = triangles->items[t].owner};
        for (int v = 0; v < 3; v++) {
            const int vertex = vertex_of[triangles->items[t].nodes[v]];
            patch.vertices[v] = vertex == UNUSED ? vertex_count : vertex;
        }
        sort_few(patch.vertices, 3);
        if (patch.group != 0)
            LIST_PUSH(patches, patch);
    }
    SORT(patches, 4);
    size_t kept = 0;
    for (size_t p = 0; p < patches.count; p++)
        if (kept == 0 || memcmp(&patches.items[p], &patches.items[kept - 1], sizeof(Patch)) != 0)
            patches.items[kept++] = patches.items[p];
    patches.count = kept;
    return patches;
}

static void tag_face(Mesh *mesh, int macro, int face, Patches *patches)
{
    int vertices[3];
    mesh_face_vertices(mesh, macro, face, vertices);
    const bool on_boundary = mesh->neighbours[macro][face] == NO_NEIGHBOUR;
    for (size_t p = LOWER_BOUND(*patches, 3, vertices);
         p < patches->count && !memcmp(patches->items[p].vertices, vertices, sizeof vertices);
         p++) {
        patches->items[p].lies = on_boundary ? ON_BOUNDARY : INSIDE;
        if (on_boundary)
            LIST_PUSH(mesh->tagged_faces, (TaggedFace){macro, face, patches->items[p].group});
    }
}

static void tag_boundary(Mesh *mesh, Patches *patches, Remarks *remarks)
{
    for (int m = 0; m < mesh->macro_count; m++)
        for (int face = 0; face < 4; face++)
            if (mesh->neighbours[m][face] < 4 * m) // an inner face from one side only
                tag_face(mesh, m, face, patches);

    size_t count[3] = {0};
    int group[3] = {0};
    for (size_t p = 0; p < patches->count; p++)
        if (count[patches->items[p].lies]++ == 0)
            group[patches->items[p].lies] = patches->items[p].group;
    if (count[INSIDE] > 0)
        remark(remarks, NOTE,
               "%zu triangles of physical surfaces, such as surface %d, lie inside the mesh and "
               "are not boundaries",
               count[INSIDE], group[INSIDE]);
    if (count[ADRIFT] > 0)
        remark(remarks, WARNING,
               "%zu triangles of physical surfaces, such as surface %d, are not faces of any "
               "tetrahedron and are ignored",
               count[ADRIFT], group[ADRIFT]);
}

static void remark_on_order(const MshContents *contents, Remarks *remarks)
{
    if (contents->most_nodes > 4)
        remark(remarks, NOTE,
               "the tetrahedra are of second or higher order; only their corners are used, but "
               "--curved follows the shape of second-order ones");
}

static Status curve_mesh(MshContents *contents, const int *vertex_of, Mesh *mesh, Remarks *remarks)
{
    REQUIRE(contents->most_nodes <= MSH_SECOND_ORDER_NODES,
            "--curved follows tetrahedra of second order, but these have %d nodes; mesh with "
            "'gmsh -order 2'",
            contents->most_nodes);
    if (contents->edges.count == 0)
        remark(remarks, WARNING,
               "the tetrahedra are of first order, so the mesh stays flat; mesh with "
               "'gmsh -order 2'");
    TRY(resolve_nodes(contents, 3, &contents->edges));
    SCOPED CurvedEdges edges = {0};
    for (size_t e = 0; e < contents->edges.count; e++) {
        const int *nodes = contents->edges.items[e].nodes;
        const int a = vertex_of[nodes[0]], b = vertex_of[nodes[1]];
        LIST_PUSH(edges,
                  (CurvedEdge){{MIN(a, b), MAX(a, b)}, contents->nodes.items[nodes[2]].position});
    }
    quadratic_map_straighten(mesh, edges);
    return quadratic_map_create(mesh, edges);
}

static void remark_on_the_rest(const MshContents *contents, const Mesh *mesh, Remarks *remarks)
{
    if (contents->periodic)
        remark(remarks, WARNING,
               "the mesh is periodic, which is ignored; those faces are ordinary boundaries");
    bool grouped = mesh->tagged_faces.count > 0;
    for (int m = 0; m < mesh->macro_count; m++)
        grouped |= mesh->regions[m] != 0;
    if (mesh->labels.count > 0 && !grouped)
        remark(remarks, WARNING,
               "the file names physical groups, but no element is in one; version 2.2 loses them "
               "with Mesh.SaveAll");
    Vec3 at = {{0}};
    const int duplicates = mesh_count_duplicate_vertices(mesh, &at),
              pieces = mesh_count_pieces(mesh, NULL);
    if (duplicates > 0)
        remark(remarks, WARNING,
               "%d duplicate nodes, such as at (%g, %g, %g), are not merged, so the mesh has "
               "walls inside; in Gmsh, use Coherence or BooleanFragments",
               duplicates, at.c[0], at.c[1], at.c[2]);
    if (pieces > 1)
        remark(remarks, WARNING, "the mesh falls into %d pieces that share no face", pieces);
}

static Status parse(const Source *source, bool curved, Mesh **parsed, Remarks *remarks)
{
    OWNED(msh_contents) MshContents *contents = NULL;
    TRY(msh_read_sections(source, &contents));
    REQUIRE(contents->dimension != 2,
            "the mesh is 2D: it has no tetrahedra; mesh it with 'gmsh -3', and if there are "
            "physical groups, put the volumes in one too");
    REQUIRE(contents->tetrahedra.count > 0, "the mesh has no tetrahedra");
    TRY(resolve_tags(contents));
    REQUIRE(contents->tetrahedra.count <= MAX_MACROS,
            "the file lists %zu tetrahedra, and the limit is %d", contents->tetrahedra.count,
            MAX_MACROS);
    merge_copies(&contents->tetrahedra, remarks);

    SCOPED int *vertex_of = NEW(int, contents->nodes.count);
    OWNED(mesh) Mesh *mesh = create_mesh(contents, vertex_of);
    TRY(mesh_connect(mesh));
    mesh_order_vertices(mesh);
    SCOPED Patches patches = collect_patches(&contents->triangles, vertex_of, mesh->vertex_count);
    tag_boundary(mesh, &patches, remarks);
    if (curved)
        TRY(curve_mesh(contents, vertex_of, mesh, remarks));
    else
        remark_on_order(contents, remarks);
    remark_on_the_rest(contents, mesh, remarks);
    *parsed = TAKE(mesh);
    return STATUS_OK;
}

Status msh_parse(const Source *source, bool curved, Mesh **mesh, Remarks *remarks)
{
    return source_blame(source, parse(source, curved, mesh, remarks));
}
