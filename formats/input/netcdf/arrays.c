#include "formats/input/netcdf/arrays.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

int variable_true_rank(const Variable *variable)
{
    int rank = 0;
    for (int d = 0; d < variable->rank; d++)
        rank += variable->dimensions[d].length != 1;
    return rank;
}

Status arrays_watch(Arrays *arrays, const char *path)
{
    arrays->stream = fopen(path, "rb");
    REQUIRE(arrays->stream && fstat(fileno(arrays->stream), &arrays->opened) == 0,
            "cannot open it: %s", strerror(errno));
    return STATUS_OK;
}

// Both libraries give zeros for what lies beyond the end of a file that has since been cut short.
Status arrays_read(const Arrays *arrays, const Variable *variable, const Section *section,
                   double *values)
{
    const Status status = arrays->read(arrays, variable, section, values);
    const struct stat *then = &arrays->opened;
    struct stat now;
    REQUIRE(fstat(fileno(arrays->stream), &now) == 0, "cannot read it: %s", strerror(errno));
    REQUIRE(now.st_size == then->st_size && now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
                now.st_mtim.tv_nsec == then->st_mtim.tv_nsec,
            "the file was changed while it was in use");
    return status;
}

// A superblock of version 3 has a flag, in its twelfth byte, that is set while a writer has the
// file.
static bool is_open_for_writing(FILE *stream)
{
    unsigned char start[12];
    return pread(fileno(stream), start, sizeof start, 0) == sizeof start &&
           !memcmp(start, "\x89HDF", 4) && start[8] >= 3 && start[11] & 1;
}

// HDF5 locks a file only if the user's environment demands it; see hdf_start().
Status arrays_refuse(const Arrays *arrays, const char *detail)
{
    const char *locking = getenv("HDF5_USE_FILE_LOCKING");
    REQUIRE(!locking || !strcmp(locking, "FALSE") ||
                flock(fileno(arrays->stream), LOCK_SH | LOCK_NB) == 0,
            "the file cannot be locked (%s), as HDF5_USE_FILE_LOCKING=%s demands; unset that",
            errno == EWOULDBLOCK ? "another program holds it" : strerror(errno), locking);
    REQUIRE(!is_open_for_writing(arrays->stream),
            "the file is marked as open for writing; close it in the program that has it, or if "
            "that has crashed, clear the mark with h5clear -s");
    return FAIL(STATUS_BAD_INPUT, "the file is truncated or damaged (%s)", detail);
}

void arrays_destroy(Arrays *arrays)
{
    if (!arrays)
        return;
    arrays->close(arrays);
    if (arrays->stream)
        fclose(arrays->stream);
    memory_free(arrays->variables.items);
    memory_free(arrays);
}
