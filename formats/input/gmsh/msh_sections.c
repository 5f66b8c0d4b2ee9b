#include "formats/input/gmsh/msh_sections.h"

#include "formats/input/gmsh/msh_scanner.h"
#include "formats/input/gmsh/msh_types.h"
#include "formats/input/text/decode.h"

#include <stdio.h>
#include <stdlib.h>

typedef enum { MSH_UNKNOWN, MSH_2, MSH_4_0, MSH_4_1 } Version;

typedef struct {
    Scanner scanner;
    Version version;
    MshContents *contents;
} Reader;

void msh_contents_destroy(MshContents *contents)
{
    if (!contents)
        return;
    memory_free(contents->nodes.items);
    memory_free(contents->triangles.items);
    memory_free(contents->tetrahedra.items);
    memory_free(contents->edges.items);
    memory_free(contents->memberships.items);
    memory_free(contents->labels.items);
    memory_free(contents);
}

// Runs a statement `count` times, or until the scanner fails.
#define REPEAT(scanner, count)                                                                  \
    for (int64_t left_ = scanner_check_count(scanner, count); left_ > 0 && scanner_ok(scanner); \
         left_--)

static void read_format(Reader *reader)
{
    Scanner *s = &reader->scanner;
    const Span word = scan_word(s);
    double version = 0;
    if (!number_parse(word, &version))
        version = 0;
    reader->version = version >= 2 && version < 3 ? MSH_2
                      : version == 4              ? MSH_4_0
                      : version == 4.1            ? MSH_4_1
                                                  : MSH_UNKNOWN;
    if (reader->version == MSH_UNKNOWN)
        scanner_fail(s, "MSH version '%.*s' is not supported; save the mesh as 2.2 or 4.1",
                     QUOTED(word));
    reader->contents->by_entity = reader->version != MSH_2;

    const int64_t file_type = scan_ascii_integer(s), data_size = scan_ascii_integer(s);
    if (file_type != s->binary)
        scanner_fail(s, "the file type is %lld, but the file is %s", (long long)file_type,
                     s->binary ? "binary" : "text");
    if (!s->binary)
        return;
    // The data size is that of a size_t in version 4.1, and of a double before.
    if (data_size != 8 && (data_size != 4 || reader->version != MSH_4_1))
        scanner_fail(s, "the data size %lld is not supported", (long long)data_size);
    s->size_width = data_size == 4 ? 4 : 8;
    scan_rest_of_line(s);
    const int64_t one = scan_int(s);
    s->swapped = one == 1 << 24;
    if (one != 1 && !s->swapped)
        scanner_fail(s, "the binary header is damaged; was the file converted as text?");
}

static void read_names(Reader *reader)
{
    Scanner *s = &reader->scanner;
    REPEAT (s, scan_ascii_integer(s)) {
        const int64_t dimension = scan_ascii_integer(s);
        Label label = {.tag = scanner_check_tag(s, llabs(scan_ascii_integer(s)))};
        Span name = scan_rest_of_line(s);
        if (span_length(name) >= 2 && name.start[0] == '"' && name.end[-1] == '"')
            name = (Span){name.start + 1, name.end - 1};
        if (span_length(name) >= MAX_NAME) {
            scanner_fail(s, "the name '%.*s...' is longer than %d bytes", QUOTED(name),
                         MAX_NAME - 1);
        } else if (dimension == LABEL_BOUNDARY || dimension == LABEL_REGION) {
            label.kind = (LabelKind)dimension;
            memcpy(label.name, name.start, span_length(name));
            LIST_PUSH(reader->contents->labels, label);
        }
    }
}

static void skip_ints(Scanner *s, int64_t count)
{
    REPEAT (s, count)
        scan_int(s);
}

static void skip_reals(Scanner *s, int64_t count)
{
    REPEAT (s, count)
        scan_real(s);
}

// Version 4.1 widened to size_t what had been an int.
static int64_t scan_widened(Reader *reader)
{
    return reader->version == MSH_4_1 ? scan_size(&reader->scanner) : scan_int(&reader->scanner);
}

// The sign of a group's tag only turns the elements over.
static int scan_group(Scanner *s)
{
    return scanner_check_tag(s, llabs(scan_int(s)));
}

static void read_entity(Reader *reader, int dimension, bool partitioned)
{
    Scanner *s = &reader->scanner;
    const int entity = scanner_check_tag(s, scan_int(s));
    // A cut between partitions inherits the groups of a higher dimension, which mean nothing here.
    const bool is_cut = partitioned && scan_int(s) != dimension;
    if (partitioned) {
        scan_int(s); // its parent
        skip_ints(s, scan_widened(reader));
    }
    skip_reals(s, dimension == 0 && reader->version == MSH_4_1 ? 3 : 6);
    REPEAT (s, scan_size(s)) {
        const MshMembership membership = {dimension, entity, scan_group(s)};
        if (!is_cut)
            LIST_PUSH(reader->contents->memberships, membership);
    }
    if (dimension > 0)
        skip_ints(s, scan_size(s)); // its boundary
}

static void read_entities(Reader *reader, bool partitioned)
{
    Scanner *s = &reader->scanner;
    if (partitioned) {
        scan_widened(reader);
        skip_ints(s, 2 * scanner_check_count(s, scan_widened(reader))); // ghost entities
    }
    int64_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = scan_size(s);
    for (int dimension = 0; dimension < 4; dimension++)
        REPEAT (s, counts[dimension])
            read_entity(reader, dimension, partitioned);
}

static Vec3 scan_position(Scanner *s)
{
    Vec3 position;
    for (int a = 0; a < 3; a++) {
        position.c[a] = scan_real(s);
        if (!isfinite(position.c[a]))
            scanner_fail(s, "a node has the coordinate %g", position.c[a]);
    }
    return position;
}

static void read_node(Reader *reader)
{
    Scanner *s = &reader->scanner;
    const int tag = scanner_check_tag(s, scan_int(s));
    LIST_PUSH(reader->contents->nodes, (MshNode){tag, scan_position(s)});
}

// How many parametric coordinates a node has on an entity.
static int parameter_count(int64_t dimension)
{
    return dimension == 1 || dimension == 2 ? (int)dimension : 0;
}

// Version 2 has its counts in ASCII, even in a binary file.
static int64_t scan_count_line(Scanner *s)
{
    const int64_t count = scan_ascii_integer(s);
    if (s->binary)
        scan_rest_of_line(s);
    return count;
}

static void read_nodes_2(Reader *reader, bool parametric)
{
    Scanner *s = &reader->scanner;
    REPEAT (s, scan_count_line(s)) {
        read_node(reader);
        if (parametric) {
            const int64_t dimension = scan_int(s);
            scan_int(s); // the entity
            skip_reals(s, parameter_count(dimension));
        }
    }
}

// The head of a block of nodes or elements in version 4.
typedef struct {
    int entity;
    int64_t dimension, kind, count;
} Block;

static Block scan_block(Reader *reader)
{
    Scanner *s = &reader->scanner;
    const int64_t first = scan_int(s), second = scan_int(s), kind = scan_int(s);
    const bool dimension_first = reader->version == MSH_4_1;
    const int entity = scanner_check_tag(s, dimension_first ? second : first);
    return (Block){entity, dimension_first ? first : second, kind, scan_size(s)};
}

// The number of blocks. The totals that follow it say nothing that the blocks do not.
static int64_t scan_block_count(Reader *reader)
{
    const int64_t count = scan_size(&reader->scanner);
    for (int total = 0; total < (reader->version == MSH_4_1 ? 3 : 1); total++)
        scan_size(&reader->scanner);
    return count;
}

static void read_node_block(Reader *reader)
{
    Scanner *s = &reader->scanner;
    MshContents *contents = reader->contents;
    const Block block = scan_block(reader);
    const int parameters = block.kind ? parameter_count(block.dimension) : 0;
    size_t node = contents->nodes.count;
    // Version 4.1 lists all tags before the positions.
    if (reader->version == MSH_4_1)
        REPEAT (s, block.count)
            LIST_PUSH(contents->nodes, (MshNode){.tag = scanner_check_tag(s, scan_size(s))});
    REPEAT (s, block.count) {
        if (reader->version == MSH_4_1)
            contents->nodes.items[node++].position = scan_position(s);
        else
            read_node(reader);
        skip_reals(s, parameters);
    }
}

static MshType check_type(Scanner *s, int64_t number)
{
    const MshType type = msh_type(number);
    if (type.node_count == 0)
        scanner_fail(s, "element type %lld is not supported; mesh with tetrahedra of order 1 to 10",
                     (long long)number);
    else if (type.shape > MSH_TETRAHEDRON)
        scanner_fail(s, "the mesh has %s, but only tetrahedra are supported; do not use Recombine",
                     MSH_SHAPES[type.shape].plural);
    return type;
}

// The corners between which the nodes 4 to 9 of a second-order tetrahedron lie. VTK has the last
// two the other way round.
static const int GMSH_EDGES[TETRAHEDRON_EDGES][2] = {{0, 1}, {1, 2}, {2, 0},
                                                     {3, 0}, {3, 2}, {3, 1}};

static void read_element_nodes(Reader *reader, MshType type, int owner)
{
    MshContents *contents = reader->contents;
    MshElement element = {.owner = owner};
    for (int n = 0; n < type.node_count; n++) {
        const int tag = scanner_check_tag(&reader->scanner, scan_widened(reader));
        if (n < LENGTH(element.nodes))
            element.nodes[n] = tag;
        else if (type.shape == MSH_TETRAHEDRON && type.node_count == MSH_SECOND_ORDER_NODES)
            LIST_PUSH(contents->edges,
                      (MshElement){.nodes = {element.nodes[GMSH_EDGES[n - 4][0]],
                                             element.nodes[GMSH_EDGES[n - 4][1]], tag}});
    }
    contents->dimension = MAX(contents->dimension, MSH_SHAPES[type.shape].dimension);
    if (type.shape == MSH_TRIANGLE)
        LIST_PUSH(contents->triangles, element);
    if (type.shape == MSH_TETRAHEDRON) {
        LIST_PUSH(contents->tetrahedra, element);
        contents->most_nodes = MAX(contents->most_nodes, type.node_count);
    }
}

// The first of an element's tags is its physical group.
static void read_tagged_element(Reader *reader, MshType type, int64_t tag_count)
{
    Scanner *s = &reader->scanner;
    const int group = tag_count != 0 ? scan_group(s) : 0;
    skip_ints(s, tag_count != 0 ? tag_count - 1 : 0);
    read_element_nodes(reader, type, group);
}

static void read_elements_2(Reader *reader)
{
    Scanner *s = &reader->scanner;
    int64_t left = scanner_check_count(s, scan_count_line(s));
    while (left > 0 && scanner_ok(s)) {
        // A binary file has one head for a run of elements. In ASCII, each has its own.
        if (!s->binary)
            scan_int(s);
        const MshType type = check_type(s, scan_int(s));
        const int64_t run = s->binary ? scan_int(s) : 1, tag_count = scan_int(s);
        REPEAT (s, run) {
            if (s->binary)
                scan_int(s);
            read_tagged_element(reader, type, tag_count);
        }
        left -= run;
    }
}

static void read_element_block(Reader *reader)
{
    Scanner *s = &reader->scanner;
    const Block block = scan_block(reader);
    REPEAT (s, block.count) {
        scan_widened(reader); // the element's own tag
        read_element_nodes(reader, check_type(s, block.kind), block.entity);
    }
}

// Reads the body of a section that holds part of the mesh, or returns false.
static bool read_mesh_section(Reader *reader, Span name)
{
    Scanner *s = &reader->scanner;
    const bool partitioned = span_is(name, "$PartitionedEntities");
    const bool parametric = span_is(name, "$ParametricNodes");
    if (span_is(name, "$PhysicalNames")) {
        read_names(reader);
    } else if (reader->version == MSH_2) {
        if (span_is(name, "$Nodes") || parametric)
            read_nodes_2(reader, parametric);
        else if (span_is(name, "$Elements"))
            read_elements_2(reader);
        else
            return false;
    } else if (span_is(name, "$Entities") || partitioned) {
        read_entities(reader, partitioned);
    } else if (span_is(name, "$Nodes")) {
        REPEAT (s, scan_block_count(reader))
            read_node_block(reader);
    } else if (span_is(name, "$Elements")) {
        REPEAT (s, scan_block_count(reader))
            read_element_block(reader);
    } else {
        return false;
    }
    return true;
}

static void skip_to(Scanner *s, const char *marker)
{
    const char *found = span_find(s->rest, marker), *end = found ? found : s->rest.end;
    for (; s->rest.start < end; s->rest.start++)
        s->line += *s->rest.start == '\n';
}

// Tools that copy a mesh may write the section with a count of 0.
static bool has_periodic_links(Reader lookahead)
{
    Scanner *s = &lookahead.scanner;
    return (lookahead.version == MSH_2 ? scan_ascii_integer(s) : scan_widened(&lookahead)) != 0;
}

static void read_section(Reader *reader, Span name)
{
    Scanner *s = &reader->scanner;
    char marker[80];
    snprintf(marker, sizeof marker, "$End%.*s", QUOTED(((Span){name.start + 1, name.end})));
    s->section = name;
    scan_rest_of_line(s);
    if (span_is(name, "$Periodic"))
        reader->contents->periodic |= has_periodic_links(*reader);

    if (span_is(name, "$MeshFormat"))
        read_format(reader);
    else if (reader->version == MSH_UNKNOWN || !read_mesh_section(reader, name))
        skip_to(s, marker);
    if (!span_is(scan_word(s), marker))
        scanner_fail(s, "%s is missing; %s", marker,
                     span_length(s->rest) > 0 ? "the section holds more than its counts promise"
                                              : "the file was cut short");
}

// A binary file must not be decoded as text, so this looks at the raw bytes.
static bool is_binary(Span bytes)
{
    Scanner scanner = {.rest = {span_find(bytes, "$MeshFormat"), bytes.end}};
    if (!scanner.rest.start)
        return false;
    scan_word(&scanner);
    scan_word(&scanner);
    return span_is(scan_word(&scanner), "1");
}

Status msh_read_sections(const Source *source, MshContents **contents)
{
    *contents = NEW(MshContents, 1);
    SCOPED char *storage = NULL;
    Span text = {source->bytes, source->bytes + source->size};
    const bool binary = source->size > 0 && is_binary(text);
    if (!binary)
        TRY(decode_text(source, &storage, &text));
    REQUIRE(span_find(text, "$MeshFormat"),
            "this is not a Gmsh mesh of version 2 or 4: it has no $MeshFormat section");

    Reader reader = {{.start = text.start, .rest = text, .line = 1, .binary = binary},
                     .contents = *contents};
    Scanner *s = &reader.scanner;
    // Like Gmsh, pass over whatever stands between sections.
    for (Span word; scanner_ok(s) && span_length(word = scan_word(s)) > 0;)
        if (*word.start == '$')
            read_section(&reader, word);
        else
            scan_rest_of_line(s);
    TRY(s->status);
    return number_check_marks(&s->marks, false);
}
