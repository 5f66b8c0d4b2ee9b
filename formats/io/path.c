#include "formats/io/path.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

bool path_is_standard(const char *path)
{
    return !strcmp(path, "-");
}

static bool starts_with(const char *text, const char *prefix)
{
    return !strncmp(text, prefix, strlen(prefix));
}

bool path_is_stream(const char *path)
{
    // Even if a descriptor leads to a regular file, it is the descriptor that the user means.
    if (path_is_standard(path) || starts_with(path, "/dev/std") || starts_with(path, "/dev/fd/") ||
        starts_with(path, "/proc/self/fd/"))
        return true;
    struct stat file;
    return stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode);
}

static bool describe_output(const char *path, struct stat *file)
{
    return (path_is_standard(path) ? fstat(STDOUT_FILENO, file) : stat(path, file)) == 0;
}

static bool leads_to(const char *path, const struct stat *file)
{
    struct stat found;
    return describe_output(path, &found) && found.st_dev == file->st_dev &&
           found.st_ino == file->st_ino;
}

Status path_spares(const char *output, const struct stat *input)
{
    REQUIRE(!S_ISREG(input->st_mode) || !leads_to(output, input),
            "will not overwrite '%s', which is an input of this run",
            path_is_standard(output) ? "standard output" : output);
    return STATUS_OK;
}

// Opening a folder makes the client ask the server for its time of modification.
void path_refresh(const char *input)
{
    struct stat file;
    char target[PATH_MAX];
    if (path_is_standard(input) || stat(input, &file) == 0 || !path_resolve(input, target))
        return;
    DIR *folder = opendir(dirname(target));
    if (folder)
        closedir(folder);
}

Status path_check_shared(const char *input)
{
    if (parallel_size() > 1 && path_is_stream(input))
        return FAIL(STATUS_BAD_USAGE, "%d ranks cannot share %s; name an input file",
                    parallel_size(), path_is_standard(input) ? "standard input" : "a pipe");
    return STATUS_OK;
}

bool path_join(char path[PATH_MAX], const char *folder, const char *name)
{
    if (snprintf(path, PATH_MAX, "%s/%s", strcmp(folder, "/") ? folder : "", name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

bool path_resolve(const char *path, char target[PATH_MAX])
{
    char next[PATH_MAX], folder[PATH_MAX], link[PATH_MAX];
    errno = ENAMETOOLONG;
    if (snprintf(next, sizeof next, "%s", path) >= PATH_MAX)
        return false;
    for (int hops = 0; hops < MAX_LINKS; hops++) {
        char *slash = strrchr(next, '/');
        if (slash)
            *slash = '\0';
        if (!realpath(!slash          ? "."
                      : slash == next ? "/"
                                      : next,
                      folder) ||
            !path_join(target, folder, slash ? slash + 1 : next))
            return false;
        const ssize_t length = readlink(target, link, sizeof link - 1);
        if (length < 0)
            return errno == EINVAL || errno == ENOENT;
        link[length] = '\0';
        if (!(link[0] == '/' ? path_join(next, "", link + 1) : path_join(next, folder, link)))
            return false;
    }
    errno = ELOOP;
    return false;
}

bool paths_collide(const char *a, const char *b)
{
    struct stat file;
    if (describe_output(a, &file))
        return !S_ISCHR(file.st_mode) && leads_to(b, &file);
    char first[PATH_MAX], second[PATH_MAX];
    return path_resolve(a, first) && path_resolve(b, second) && !strcmp(first, second);
}

Status path_relative(const char *target, const char *input, char **relative)
{
    SCOPED char *copy = memory_copy(input, strlen(input) + 1, 1);
    char folder[PATH_MAX + 1];
    REQUIRE(realpath(dirname(copy), folder), "cannot find '%s' again: %s", input, strerror(errno));
    if (strcmp(folder, "/") != 0)
        memcpy(folder + strlen(folder), "/", sizeof "/");
    size_t shared = 0;
    for (size_t c = 0; folder[c] && folder[c] == target[c]; c++)
        if (folder[c] == '/')
            shared = c + 1;

    const char *slash = strrchr(input, '/');
    char *end = *relative = NEW(char, 3 * strlen(target) + strlen(folder) + strlen(input));
    for (const char *c = target + shared; *c; c++)
        if (*c == '/')
            end = stpcpy(end, "../");
    stpcpy(stpcpy(end, folder + shared), slash ? slash + 1 : input);
    return STATUS_OK;
}
