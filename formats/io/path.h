// What the paths that a user gives stand for. Nothing here is collective.
#pragma once

#include "base/status.h"

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

// Whether it is "-", which stands for standard input or output.
bool path_is_standard(const char *path);
// Whether it is that, a descriptor, a pipe or a device.
bool path_is_stream(const char *path);
// Call it before looking for an input that another machine may have just written. An NFS client
// remembers that a name was missing until it sees the folder change; see nfs(5).
void path_refresh(const char *input);
// Refuses an input that not all ranks can read.
Status path_check_shared(const char *input);

// Refuses an output that would change the regular file that `input` describes.
Status path_spares(const char *output, const struct stat *input);
// Whether two outputs would end up in the same place.
bool paths_collide(const char *a, const char *b);

// These two set errno if they fail.
bool path_join(char path[PATH_MAX], const char *folder, const char *name);
// Like realpath(), for a file that need not exist.
bool path_resolve(const char *path, char target[PATH_MAX]);

// The way from the folder of `target`, a resolved path, to `input`. If `input` is itself a link,
// the way ends at the link, which may well move with the folder. The caller frees the result.
Status path_relative(const char *target, const char *input, char **relative);
