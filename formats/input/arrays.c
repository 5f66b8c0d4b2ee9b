#include "formats/input/arrays.h"

#include <errno.h>
#include <string.h>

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
