#include "formats/stage/output.h"

#include "base/launcher.h"
#include "base/parallel.h"
#include "formats/io/draft.h"
#include "formats/io/hash.h"
#include "formats/io/path.h"
#include "formats/stage/stage_group.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool is_discarded(const char *path)
{
    return !strcmp(path, "/dev/null");
}

// mpirun gives a rank a pseudo-terminal, and passes its bytes on. Then mpirun's own output counts.
static bool prints_to_terminal(void)
{
    char path[64];
    struct stat beyond;
    snprintf(path, sizeof path, "/proc/%d/fd/1", (int)getppid());
    return isatty(STDOUT_FILENO) && !(launcher_kind() != LAUNCH_NONE && stat(path, &beyond) == 0 &&
                                      !S_ISCHR(beyond.st_mode));
}

static Status check_path(const char *path)
{
    if (parallel_size() > 1 && path_is_stream(path))
        return FAIL(STATUS_BAD_USAGE,
                    "%d ranks cannot share standard output or a pipe; name an output file with -o",
                    parallel_size());
    const bool standard = path_is_standard(path) || !strcmp(path, "/dev/stdout");
    if ((standard && prints_to_terminal()) || !strcmp(path, "/dev/tty"))
        return FAIL(STATUS_BAD_USAGE,
                    "will not write a binary file to a terminal; use -o FILE, or a pipe");
    return draft_check(path);
}

Status output_check(const Output *output)
{
    if (is_discarded(output->path))
        return STATUS_OK;
    TRY(status_agree(parallel_rank() == 0 ? check_path(output->path) : STATUS_OK));
    return parallel_size() > 1 ? writer_rehearse(output->path) : STATUS_OK;
}

double output_size(const Output *output, Stage stage, double own_bytes)
{
    const bool embeds = stage > STAGE_MESH &&
                        (path_is_stream(output->path) || !chain_path(output->input, stage - 1));
    double bytes = WRITER_FILE_ROOM + (double)strlen(output->command) + own_bytes;
    for (Stage upstream = STAGE_MESH; embeds && upstream < stage; upstream++)
        bytes += writer_room_for_copy(chain_group(output->input, upstream));
    return bytes;
}

Status output_check_room(const Output *output, double bytes, bool repeatedly)
{
    return is_discarded(output->path)
               ? STATUS_OK
               : draft_check_room(output->path, (int64_t)fmin(bytes, 0x1p61), repeatedly);
}

static void enter_provenance(Writer *writer, Stage stage)
{
    char path[64];
    snprintf(path, sizeof path, "%s/provenance", STAGE_NAMES[stage]);
    writer_enter(writer, path, false);
}

Writer *output_begin_version(const Output *output, Stage stage, int version)
{
    Writer *writer = writer_begin(is_discarded(output->path) ? NULL : output->path);
    writer_enter(writer, "/", false);
    writer_integer(writer, "agca_format_version", version);
    writer_text(writer, "stage", STAGE_NAMES[stage]);

    SCOPED char *reference = NULL;
    const char *input = stage > STAGE_MESH ? chain_path(output->input, stage - 1) : NULL;
    if (input && writer_target(writer))
        writer_check(writer, path_relative(writer_target(writer), input, &reference));
    else
        for (Stage upstream = STAGE_MESH; upstream < stage; upstream++)
            writer_copy(writer, chain_group(output->input, upstream), STAGE_NAMES[upstream]);

    writer_subgroup(writer, STAGE_NAMES[stage]);
    enter_provenance(writer, stage);
    writer_text(writer, "tool", output->tool);
    writer_text(writer, "version", AGCA_VERSION);
    writer_text(writer, "command", output->command);
    if (reference)
        writer_text(writer, "input", reference);

    writer_enter(writer, STAGE_NAMES[stage], true);
    if (stage > STAGE_MESH)
        writer_text(writer, "input_hash", hash_text(chain_hash(output->input, stage - 1)).text);
    return writer;
}

Writer *output_begin(const Output *output, Stage stage)
{
    return output_begin_version(output, stage, chain_version(output->input));
}

Status output_finish(Writer *writer, Stage stage)
{
    writer_enter(writer, STAGE_NAMES[stage], false);
    writer_text(writer, "hash", hash_text(writer_hash(writer)).text);
    const uint64_t view_hash = writer_unguarded_hash(writer);
    if (view_hash != 0) {
        enter_provenance(writer, stage);
        writer_text(writer, "view_hash", hash_text(view_hash).text);
    }
    return writer_finish(writer);
}
