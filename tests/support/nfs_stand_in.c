// Hides the file that HIDDEN names, as an NFS client's cache does, until its folder is opened. For
// LD_PRELOAD.
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool refreshed;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved
DIR *opendir(const char *path)
{
    const char *hidden = getenv("HIDDEN");
    refreshed |= hidden && strlen(path) == (size_t)(strrchr(hidden, '/') - hidden) &&
                 !strncmp(path, hidden, strlen(path));
    return ((DIR * (*)(const char *)) dlsym(RTLD_NEXT, "opendir"))(path);
}

int stat(const char *path, struct stat *file)
{
    const char *hidden = getenv("HIDDEN");
    if (refreshed || !hidden || strcmp(path, hidden) != 0)
        return ((int (*)(const char *, struct stat *))dlsym(RTLD_NEXT, "stat"))(path, file);
    errno = ENOENT;
    return -1;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
