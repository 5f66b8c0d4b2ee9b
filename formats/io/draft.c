#include "formats/io/draft.h"

#include "base/memory.h"
#include "formats/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/magic.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 18, PIPE_BYTES = 1 << 20 };

static const int FATAL_SIGNALS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
static char pending[PATH_MAX];

void draft_remove_pending(void)
{
    if (pending[0])
        unlink(pending);
}

static void remove_and_die(int number)
{
    draft_remove_pending();
    signal(number, SIG_DFL);
    raise(number);
}

// Signals that the program handles or ignores do not end it, so they are left alone.
static void swap_handlers(void (*from)(int), void (*to)(int))
{
    for (int s = 0; s < LENGTH(FATAL_SIGNALS); s++) {
        struct sigaction action;
        if (sigaction(FATAL_SIGNALS[s], NULL, &action) == 0 && action.sa_handler == from)
            signal(FATAL_SIGNALS[s], to);
    }
}

static Status cannot_write(const char *path)
{
    if (path_is_standard(path))
        return FAIL(STATUS_BAD_INPUT, "cannot write to standard output: %s", strerror(errno));
    return FAIL(STATUS_BAD_INPUT, "cannot write '%s': %s", path, strerror(errno));
}

static const char *spool_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static Status cannot_draft(const Draft *draft)
{
    if (!draft->is_stream)
        return cannot_write(draft->target);
    return FAIL(STATUS_BAD_INPUT, "cannot write a temporary file in '%s': %s; set TMPDIR",
                spool_folder(), strerror(errno));
}

// A file that is replaced keeps its permissions.
static Status find_target(const char *path, Draft *draft, mode_t *mode)
{
    const mode_t mask = umask(0);
    umask(mask);
    *mode = 0666 & ~mask;
    struct stat file;
    if (!path_resolve(path, draft->target))
        return cannot_write(path);
    if (stat(draft->target, &file) != 0)
        return STATUS_OK;
    draft->replaces = true;
    *mode = file.st_mode & 0777;
    errno = EISDIR;
    if (S_ISDIR(file.st_mode) || access(draft->target, W_OK) != 0)
        return cannot_write(path);
    return STATUS_OK;
}

Status draft_begin(const char *path, Draft *draft)
{
    *draft = (Draft){.is_stream = path_is_stream(path), .descriptor = -1};
    mode_t mode = 0600;
    if (draft->is_stream)
        snprintf(draft->target, sizeof draft->target, "%s", path);
    else
        TRY(find_target(path, draft, &mode));

    SCOPED char *target = memory_copy(draft->target, PATH_MAX, 1);
    swap_handlers(SIG_DFL, remove_and_die);
    if (path_join(pending, draft->is_stream ? spool_folder() : dirname(target), ".agca-XXXXXX"))
        draft->descriptor = mkstemp(pending);
    if (draft->descriptor < 0) {
        pending[0] = '\0';
        const Status status = cannot_draft(draft);
        draft_discard(draft);
        return status;
    }
    memcpy(draft->temporary, pending, PATH_MAX);
    fchmod(draft->descriptor, mode);
    return STATUS_OK;
}

Status draft_join(Draft *draft)
{
    draft->descriptor = open(draft->temporary, O_RDWR | O_CLOEXEC);
    REQUIRE(draft->descriptor >= 0,
            "cannot write '%s' from every rank: %s; all ranks must see its folder, under one name",
            draft->target, strerror(errno));
    memcpy(pending, draft->temporary, PATH_MAX);
    return STATUS_OK;
}

// Linux's NFS client sends whole pages, and so would undo its neighbours' writes, unless the file
// has a lock.
Status draft_share(const Draft *draft)
{
    struct statfs disk;
    const struct flock lock = {.l_type = F_RDLCK, .l_len = 1};
    REQUIRE(fstatfs(draft->descriptor, &disk) != 0 || disk.f_type != NFS_SUPER_MAGIC ||
                fcntl(draft->descriptor, F_OFD_SETLK, &lock) == 0,
            "cannot write '%s' from several ranks, since NFS gives no lock on it: %s; choose a "
            "folder on another disk",
            draft->target, strerror(errno));
    return STATUS_OK;
}

// Waiting for the disk is worth its time only if a crash could otherwise cost an earlier file.
static bool secure(const Draft *draft)
{
    return !draft->replaces || fsync(draft->descriptor) == 0;
}

Status draft_leave(Draft *draft)
{
    if (!secure(draft))
        return cannot_draft(draft);
    const bool closed = close(draft->descriptor) == 0;
    draft->descriptor = -1;
    return closed ? STATUS_OK : cannot_draft(draft);
}

void draft_discard(Draft *draft)
{
    draft_remove_pending();
    pending[0] = '\0';
    swap_handlers(remove_and_die, SIG_DFL);
    if (draft->descriptor >= 0)
        close(draft->descriptor);
    draft->descriptor = -1;
}

static bool within_size_limit(int64_t bytes)
{
    struct rlimit limit;
    errno = EFBIG;
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || (rlim_t)bytes <= limit.rlim_cur;
}

// Whether the file's disk has `bytes` left, or does not tell.
static bool has_free_space(int descriptor, int64_t bytes)
{
    struct statvfs disk;
    if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0)
        return true;
    errno = ENOSPC;
    return (double)bytes <= (double)disk.f_bavail * (double)disk.f_frsize;
}

// What the file has taken of its disk, or 0 if it does not exist.
static int64_t occupied_bytes(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 ? MAX(file.st_size, (int64_t)file.st_blocks * 512) : 0;
}

static bool has_room(const Draft *draft, int64_t bytes)
{
    if (!within_size_limit(bytes))
        return false;
    if (fallocate(draft->descriptor, FALLOC_FL_KEEP_SIZE, 0, bytes) == 0)
        return true;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)
        return false;
    // Not every file system can reserve.
    return has_free_space(draft->descriptor, bytes - occupied_bytes(draft->temporary));
}

Status draft_reserve(const Draft *draft, int64_t bytes)
{
    return has_room(draft, bytes) ? STATUS_OK : cannot_draft(draft);
}

// Standard output may be redirected to a file, into which the whole draft is then copied.
static bool copy_has_room(const Draft *draft, int64_t bytes)
{
    struct stat file;
    const bool standard = path_is_standard(draft->target) || !strcmp(draft->target, "/dev/stdout");
    if (!standard || fstat(STDOUT_FILENO, &file) != 0 || !S_ISREG(file.st_mode))
        return true;
    return within_size_limit(file.st_size + bytes) && has_free_space(STDOUT_FILENO, bytes);
}

Status draft_check_room(const char *path, int64_t bytes, bool repeatedly)
{
    // Opening a pipe would wait for its reader, and closing it would end that reader's input.
    if (path_is_standard(path) ? fcntl(STDOUT_FILENO, F_GETFL) < 0
                               : path_is_stream(path) && access(path, W_OK) != 0)
        return cannot_write(path);
    __attribute__((cleanup(draft_discard))) Draft draft = {.descriptor = -1};
    TRY(draft_begin(path, &draft));
    TRY(draft_reserve(&draft, bytes));
    if (draft.is_stream)
        return copy_has_room(&draft, bytes) ? STATUS_OK : cannot_write(path);
    // The second draft lies beside the first, which has freed the space of an earlier file.
    const int64_t missing =
        2 * bytes - occupied_bytes(draft.temporary) - occupied_bytes(draft.target);
    return !repeatedly || has_free_space(draft.descriptor, missing) ? STATUS_OK
                                                                    : cannot_draft(&draft);
}

// Some file systems tell of a full disk or an exhausted quota only when written bytes are flushed.
Status draft_check(const char *path)
{
    TRY(draft_check_room(path, 1, false));
    __attribute__((cleanup(draft_discard))) Draft draft = {.descriptor = -1};
    TRY(draft_begin(path, &draft));
    TRY(draft_append(&draft, "", 1));
    draft.replaces = false; // closing is enough
    return draft_leave(&draft);
}

static bool write_all(int descriptor, const char *bytes, size_t count)
{
    while (count > 0) {
        const ssize_t written = write(descriptor, bytes, count);
        if (written < 0 && errno != EINTR)
            return false;
        bytes += MAX(written, 0);
        count -= MAX(written, 0);
    }
    return true;
}

// From or to a pipe, the kernel can move the bytes itself. Where it declines, they are copied.
static bool copy_all(int from, int to)
{
    fcntl(from, F_SETPIPE_SZ, PIPE_BYTES);
    fcntl(to, F_SETPIPE_SZ, PIPE_BYTES);
    ssize_t moved = 1;
    while (moved > 0)
        moved = splice(from, NULL, to, NULL, PIPE_BYTES, 0);
    if (moved == 0 || errno == EPIPE)
        return moved == 0;
    SCOPED char *buffer = NEW(char, COPY_BYTES);
    for (ssize_t count; (count = read(from, buffer, COPY_BYTES)) != 0;)
        if (count < 0 ? errno != EINTR : !write_all(to, buffer, count))
            return false;
    return true;
}

Status draft_write_at(const Draft *draft, int64_t offset, const void *bytes, size_t count)
{
    return lseek(draft->descriptor, offset, SEEK_SET) < 0 ? cannot_draft(draft)
                                                          : draft_append(draft, bytes, count);
}

Status draft_append(const Draft *draft, const void *bytes, size_t count)
{
    return write_all(draft->descriptor, bytes, count) ? STATUS_OK : cannot_draft(draft);
}

Status draft_append_stream(const Draft *draft, int descriptor)
{
    return copy_all(descriptor, draft->descriptor) ? STATUS_OK : cannot_draft(draft);
}

static bool send_to_stream(const Draft *draft)
{
    // The reader may keep us waiting, and a kill meanwhile should leave nothing behind.
    draft_remove_pending();
    const int stream = path_is_standard(draft->target) ? dup(STDOUT_FILENO)
                                                       : open(draft->target, O_WRONLY | O_APPEND);
    if (stream < 0)
        return false;
    const bool sent =
        lseek(draft->descriptor, 0, SEEK_SET) == 0 &&
        (copy_all(draft->descriptor, stream) || (errno == EPIPE && draft->reader_may_leave));
    return close(stream) == 0 && sent;
}

static bool move_into_place(const Draft *draft)
{
    // Truncating gives back what was reserved in excess.
    const off_t size = lseek(draft->descriptor, 0, SEEK_END);
    return size >= 0 && ftruncate(draft->descriptor, size) == 0 && secure(draft) &&
           rename(draft->temporary, draft->target) == 0;
}

Status draft_publish(Draft *draft)
{
    const bool done = draft->is_stream ? send_to_stream(draft) : move_into_place(draft);
    const Status status = done ? STATUS_OK : cannot_write(draft->target);
    draft_discard(draft);
    return status;
}
