// Atomic output. A file is written under a temporary name, and appears complete or not at all.
//
// A draft of a regular file lies beside it and is renamed; symbolic links are followed. A draft
// for a stream lies in TMPDIR and is copied. A signal that ends the process removes the draft.
//
// Of several ranks, only the one that renames the draft may look its target up. An NFS client
// remembers that a name was missing, and would hide the file from the next stage; see nfs(5).
//
// Only one draft exists at a time, and nothing here is collective.
#pragma once

#include "base/status.h"

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    char temporary[PATH_MAX];
    char target[PATH_MAX]; // absolute, unless it is a stream
    bool is_stream;
    bool replaces;         // an earlier file
    bool reader_may_leave; // a closed pipe is no error; the caller may set this
    int descriptor;
} Draft;

// Finds out whether `path` can be written, and leaves nothing behind.
Status draft_check(const char *path);
// Finds out whether there is room for `bytes`: on the disk, in a quota and under `ulimit -f`. A
// file that is written `repeatedly` needs room for two.
Status draft_check_room(const char *path, int64_t bytes, bool repeatedly);

Status draft_begin(const char *path, Draft *draft);
// Opens the draft that another process has begun, from a copy of its struct.
Status draft_join(Draft *draft);
// Lets several processes write different bytes of it. Each calls this before it writes.
Status draft_share(const Draft *draft);
// Closes a draft that was joined, which is when a network file system tells of failed writes.
Status draft_leave(Draft *draft);

// Makes sure that the draft can grow to `bytes`.
Status draft_reserve(const Draft *draft, int64_t bytes);
Status draft_write_at(const Draft *draft, int64_t offset, const void *bytes, size_t count);
Status draft_append(const Draft *draft, const void *bytes, size_t count);
// Appends all that `descriptor` still delivers.
Status draft_append_stream(const Draft *draft, int descriptor);
// Ends the draft, whether or not it succeeds.
Status draft_publish(Draft *draft);
void draft_discard(Draft *draft);

// Removes the draft of a process that is about to abort.
void draft_remove_pending(void);
