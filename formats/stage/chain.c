#include "formats/stage/chain.h"

#include "base/parallel.h"
#include "formats/io/draft.h"
#include "formats/io/hash.h"
#include "formats/io/path.h"
#include "formats/stage/stage_group.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    hid_t handle;
    char path[PATH_MAX];
    char name[PATH_MAX + 2]; // for messages
    bool streamed;
    struct stat identity;
} File;

typedef struct {
    const File *file;
    hid_t group;
    uint64_t hash;
} Link;

struct Chain {
    int version;
    Stage top, bottom;
    bool has_copies; // the links to the mesh and the viscosity lead into the solution's group
    int file_count;
    File files[STAGE_COUNT];
    Link links[STAGE_COUNT];
};

static Status damaged(const File *file, Status status)
{
    return status == STATUS_OK ? status
                               : FAIL(status, "%s is damaged: %s", file->name, status_message());
}

static Status cannot_read(const File *file)
{
    return FAIL(STATUS_BAD_INPUT, "cannot read %s: %s", file->name, strerror(errno));
}

// `path` is where the bytes are, which for a stream is not the file's own path.
static Status open_bytes(File *file, const char *path)
{
    struct stat bytes;
    if (stat(path, &bytes) != 0 || access(path, R_OK) != 0)
        return cannot_read(file);
    REQUIRE(!S_ISDIR(bytes.st_mode), "%s is a folder, not a stage file", file->name);
    REQUIRE(bytes.st_size > 0, "%s is empty; did the stage before this one fail?", file->name);
    file->handle = reader_open(path);
    REQUIRE(file->handle >= 0 || H5Fis_hdf5(path) > 0,
            "%s is not an agca stage file: it is not in HDF5 format; a Gmsh file needs "
            "agca-meshgen import first",
            file->name);
    REQUIRE(file->handle >= 0, "%s is truncated or damaged", file->name);
    return STATUS_OK;
}

// HDF5 needs to seek, so a stream goes through a temporary file.
static Status spool(File *file, int stream)
{
    if (isatty(stream))
        return FAIL(STATUS_BAD_USAGE, "no input: name a stage file, or pipe one in");
    if (stream < 0 || fstat(stream, &file->identity) != 0)
        return cannot_read(file);
    Draft copy;
    TRY(draft_begin("-", &copy));
    Status status = draft_append_stream(&copy, stream);
    if (status == STATUS_OK)
        status = open_bytes(file, copy.temporary);
    draft_discard(&copy);
    return status;
}

static Status open_stream(File *file)
{
    TRY(path_check_shared(file->path));
    if (path_is_standard(file->path))
        return spool(file, STDIN_FILENO);
    const int stream = open(file->path, O_RDONLY);
    const Status status = spool(file, stream);
    if (stream >= 0)
        close(stream);
    return status;
}

static Status check_version(Chain *chain, const File *file)
{
    HANDLE root = H5Gopen2(file->handle, "/", H5P_DEFAULT);
    const htri_t ours = H5Aexists(root, "agca_format_version");
    REQUIRE(ours >= 0, "%s is damaged: its header cannot be read", file->name);
    REQUIRE(ours, "%s is an HDF5 file, but not an agca stage file", file->name);
    int version = 0;
    TRY(damaged(file, reader_integer(root, "agca_format_version", 1, INT_MAX, &version)));
    REQUIRE(version <= FORMAT_VERSION,
            "%s has format version %d, and this agca reads up to version %d; use a newer release",
            file->name, version, FORMAT_VERSION);
    chain->version = MAX(chain->version, version);
    return STATUS_OK;
}

static Status add_file(Chain *chain, const char *path, const File **added)
{
    File *file = &chain->files[chain->file_count++];
    *added = file;
    REQUIRE(strlen(path) < PATH_MAX, "the input's path is too long");
    snprintf(file->path, sizeof file->path, "%s", path);
    snprintf(file->name, sizeof file->name, path_is_standard(path) ? "standard input" : "'%s'",
             path);
    path_refresh(path);
    file->streamed = path_is_stream(path);
    if (!file->streamed && stat(path, &file->identity) != 0)
        return cannot_read(file);
    TRY(file->streamed ? open_stream(file) : open_bytes(file, path));
    return check_version(chain, file);
}

static Status read_hash(hid_t group, const char *name, uint64_t *hash)
{
    SCOPED char *text = NULL;
    TRY(reader_text(group, name, &text));
    *hash = strtoull(text, NULL, 16);
    return STATUS_OK;
}

static Status add_link(Chain *chain, const File *file, Stage stage)
{
    Link *link = &chain->links[stage];
    link->file = file;
    link->group = H5Gopen2(file->handle, STAGE_NAMES[stage], H5P_DEFAULT);
    REQUIRE(link->group >= 0, "%s is damaged: its group '%s' cannot be read", file->name,
            STAGE_NAMES[stage]);
    return damaged(file, read_hash(link->group, "hash", &link->hash));
}

static bool holds(const File *file, Stage stage)
{
    return H5Lexists(file->handle, STAGE_NAMES[stage], H5P_DEFAULT) != 0;
}

// A reference starts from the folder that the file really lies in. A stream has none, so the
// working directory has to do; the hash tells whether that was right.
static Status add_referred_file(Chain *chain, const Link *link, const File **added)
{
    HANDLE provenance = H5Gopen2(link->group, "provenance", H5P_DEFAULT);
    SCOPED char *reference = NULL;
    TRY(damaged(link->file, reader_text(provenance, "input", &reference)));
    char own[PATH_MAX] = ".", path[2 * PATH_MAX];
    if (!link->file->streamed && !realpath(link->file->path, own))
        return cannot_read(link->file);
    snprintf(path, sizeof path, "%s/%s", dirname(own), reference);
    const char *advice = access(path, F_OK) == 0 ? "cannot be used" : "is missing";
    const Status status = add_file(chain, path, added);
    return status == STATUS_OK ? status
                               : FAIL(status, "%s was made from '%s', which %s: %s",
                                      link->file->name, reference, advice, status_message());
}

static Status add_upstream(Chain *chain, Stage stage)
{
    const Link *user = &chain->links[stage + 1];
    uint64_t expected = 0;
    TRY(damaged(user->file, read_hash(user->group, "input_hash", &expected)));
    const File *file = user->file;
    if (!holds(file, stage))
        TRY(add_referred_file(chain, user, &file));
    if (holds(file, stage))
        TRY(add_link(chain, file, stage));
    REQUIRE(chain->links[stage].file && chain->links[stage].hash == expected,
            "%s has changed since %s was made from it; run %s and the stages after it again",
            file->name, user->file->name, STAGE_TOOLS[stage + 1]);
    return STATUS_OK;
}

static Status check_stage(const File *file, Stage found, Stage first, Stage last)
{
    REQUIRE(found >= first,
            "%s is a file of the %s stage, but this needs the %s stage; run %s on it%s", file->name,
            STAGE_NAMES[found], STAGE_NAMES[first], STAGE_TOOLS[found + 1],
            found + 1 == first ? " first" : ", and go on from there");
    REQUIRE(found <= last,
            "%s is a file of the %s stage, but this needs the %s stage; give the output of %s",
            file->name, STAGE_NAMES[found], STAGE_NAMES[last], STAGE_TOOLS[last]);
    return STATUS_OK;
}

// A solution has a copy of the mesh and of the finest viscosity, unless an early release wrote it.
// Its own hash covers their tables.
static Status add_copies(Chain *chain)
{
    const Link *solution = &chain->links[STAGE_SOLUTION];
    for (Stage stage = STAGE_MESH; stage <= STAGE_VISCOSITY; stage++) {
        Link *link = &chain->links[stage];
        *link = (Link){solution->file,
                       .group = H5Gopen2(solution->group, STAGE_NAMES[stage], H5P_DEFAULT)};
        REQUIRE(link->group >= 0, "%s is damaged: its copy of the %s cannot be read",
                link->file->name, STAGE_NAMES[stage]);
    }
    chain->has_copies = true;
    return damaged(solution->file,
                   read_hash(solution->group, "mesh_hash", &chain->links[STAGE_MESH].hash));
}

static Status add_links(Chain *chain, const char *path, Stage first, Stage last, bool alone)
{
    const File *file = NULL;
    TRY(add_file(chain, path, &file));
    int stage = 0;
    TRY(damaged(file, reader_choice(file->handle, "stage", STAGE_NAMES, STAGE_COUNT, &stage)));
    TRY(check_stage(file, stage, first, last));
    chain->top = stage;
    TRY(add_link(chain, file, stage));
    if (first == STAGE_SOLUTION && H5Lexists(chain->links[stage].group, "mesh", H5P_DEFAULT) != 0)
        TRY(add_copies(chain));
    chain->bottom = alone || chain->has_copies ? stage : STAGE_MESH;
    while (stage > chain->bottom)
        TRY(add_upstream(chain, --stage));
    return STATUS_OK;
}

static Status verify_content(const Chain *chain, Stage stage)
{
    const Link *link = &chain->links[stage];
    uint64_t hash = 0;
    TRY(chain_conclude(chain, stage, reader_hash_part(link->group, &hash)));
    parallel_reduce(&hash, 1, MPI_UINT64_T, MPI_SUM);
    REQUIRE(hash == link->hash,
            "%s is damaged or was changed after %s wrote it: its content has the hash %s, not %s",
            link->file->name, STAGE_TOOLS[stage], hash_text(hash).text, hash_text(link->hash).text);
    return STATUS_OK;
}

static Status read_view(const Link *link, uint64_t *part, uint64_t *expected)
{
    if (H5Lexists(link->file->handle, "VTKHDF", H5P_DEFAULT) == 0)
        return STATUS_OK;
    HANDLE view = H5Gopen2(link->file->handle, "VTKHDF", H5P_DEFAULT);
    HANDLE provenance = H5Gopen2(link->group, "provenance", H5P_DEFAULT);
    if (H5Aexists(provenance, "view_hash") > 0)
        TRY(read_hash(provenance, "view_hash", expected));
    return reader_verify_tables(view, part);
}

// No tool uses a view, but damage there shows that the file's storage cannot be trusted. A view has
// either checksums or a hash.
static Status verify_view(const Chain *chain, Stage stage)
{
    const Link *link = &chain->links[stage];
    uint64_t hash = 0, expected = 0;
    TRY(chain_conclude(chain, stage, read_view(link, &hash, &expected)));
    parallel_reduce(&hash, 1, MPI_UINT64_T, MPI_SUM);
    REQUIRE(expected == 0 || hash == expected,
            "%s is damaged or was changed after %s wrote it: its view has the hash %s, not %s",
            link->file->name, STAGE_TOOLS[stage], hash_text(hash).text, hash_text(expected).text);
    return STATUS_OK;
}

static Status open_chain(const char *path, Stage first, Stage last, bool alone, Chain **result)
{
    OWNED(chain) Chain *chain = NEW(Chain, 1);
    TRY(status_agree(add_links(chain, path, first, last, alone)));
    for (Stage stage = chain->top; stage >= chain->bottom; stage--)
        TRY(verify_content(chain, stage));
    if (chain->has_copies) // for the mesh's attributes
        TRY(verify_content(chain, STAGE_MESH));
    // A file's view is that of its last stage. A solution's is several times the solution's size.
    for (Stage stage = MIN(chain->top, STAGE_OPERATORS); stage >= chain->bottom; stage--)
        if (!holds(chain->links[stage].file, stage + 1))
            TRY(verify_view(chain, stage));
    *result = TAKE(chain);
    return STATUS_OK;
}

Status chain_open(const char *path, Stage first, Stage last, Chain **chain)
{
    return open_chain(path, first, last, false, chain);
}

Status chain_open_alone(const char *path, Stage stage, Chain **chain)
{
    return open_chain(path, stage, stage, true, chain);
}

void chain_destroy(Chain *chain)
{
    if (!chain)
        return;
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        hdf_release(&chain->links[stage].group);
    for (int f = 0; f < chain->file_count; f++)
        hdf_release(&chain->files[f].handle);
    memory_free(chain);
}

int chain_version(const Chain *chain)
{
    return chain->version;
}

Stage chain_stage(const Chain *chain)
{
    return chain->top;
}

uint64_t chain_hash(const Chain *chain, Stage stage)
{
    return chain->links[stage].hash;
}

const char *chain_path(const Chain *chain, Stage stage)
{
    const File *file = chain->links[stage].file;
    return file->streamed ? NULL : file->path;
}

Status chain_protect(const Chain *chain, const char *path)
{
    for (int f = 0; f < chain->file_count; f++)
        TRY(path_spares(path, &chain->files[f].identity));
    return STATUS_OK;
}

hid_t chain_group(const Chain *chain, Stage stage)
{
    return chain->links[stage].group;
}

Status chain_conclude(const Chain *chain, Stage stage, Status status)
{
    return status_agree(damaged(chain->links[stage].file, status));
}
