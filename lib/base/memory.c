#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

// Shows AddressSanitizer where an allocation ends, which the padding would hide.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#endif

enum { ALIGNMENT = 64, PAGE = 4096, HUGE_PAGE = 2 << 20, LARGEST_IN_HEAP = 32 << 20 };

// Lies just before the memory that the caller sees.
typedef struct {
    void *block;
    size_t bytes;
} Header;

enum { OVERHEAD = sizeof(Header) + ALIGNMENT };

static size_t in_use;
static char *heap_end; // as far as it has been advised
static void (*on_exhaustion)(double bytes);

static char *align_up(char *pointer, uintptr_t alignment)
{
    return pointer + (-(uintptr_t)pointer & (alignment - 1));
}

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

bool memory_has_ulimit(void)
{
    return is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA);
}

// Page faults on small pages would rival the arithmetic, above all in a virtual machine. So all but
// the largest blocks come from one heap of huge pages, which keeps what is freed for the next.
void memory_start(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
    mallopt(M_TRIM_THRESHOLD, 4 * LARGEST_IN_HEAP);
    // A request fails unless a ulimit has room for the padding too.
    mallopt(M_TOP_PAD, memory_has_ulimit() ? HUGE_PAGE : 8 * HUGE_PAGE);
    mallopt(M_ARENA_MAX, 1); // or each thread of MPI takes 64 MiB of what `ulimit -v` allows
    heap_end = sbrk(0);
#endif
}

static void advise_huge_pages(char *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    // With its first page, or a block of its own would be split, and could not grow without a copy.
    const size_t lead = (uintptr_t)block % PAGE;
    if (bytes >= HUGE_PAGE)
        madvise(block - lead, lead + bytes, MADV_HUGEPAGE);
    char *const end = heap_end ? sbrk(0) : NULL;
    if (end > heap_end)
        madvise(align_up(heap_end, PAGE), (size_t)(end - heap_end), MADV_HUGEPAGE);
    heap_end = end;
#endif
}

static size_t checked_product(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        memory_exhausted((double)count * (double)size);
    return bytes;
}

static char *usable_part(char *block, size_t bytes)
{
    if (!block)
        memory_exhausted((double)bytes);
    return align_up(block + sizeof(Header), ALIGNMENT);
}

static void *hand_out(char *block, char *pointer, size_t bytes)
{
    ((Header *)pointer)[-1] = (Header){block, bytes};
    ASAN_POISON_MEMORY_REGION(pointer + bytes, (size_t)(block + OVERHEAD - pointer));
    in_use += bytes;
    advise_huge_pages(block, bytes + OVERHEAD);
    return pointer;
}

// calloc leaves the largest blocks untouched, so they cost nothing until they are used.
void *memory_allocate(size_t count, size_t size)
{
    const size_t bytes = checked_product(count, size);
    char *block = calloc(1, bytes + OVERHEAD);
    return hand_out(block, usable_part(block, bytes), bytes);
}

void *memory_resize(void *pointer, size_t count, size_t size)
{
    const size_t bytes = checked_product(count, size);
    const Header old = pointer ? ((Header *)pointer)[-1] : (Header){0};
    const size_t offset = pointer ? (size_t)((char *)pointer - (char *)old.block) : 0;
    char *block = realloc(old.block, bytes + OVERHEAD), *resized = usable_part(block, bytes);
    if (resized != block + offset)
        memmove(resized, block + offset, MIN(old.bytes, bytes));
    in_use -= old.bytes;
    return hand_out(block, resized, bytes);
}

void *memory_copy(const void *source, size_t count, size_t size)
{
    void *copy = memory_allocate(count, size);
    if (count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

void memory_free(void *pointer)
{
    if (!pointer)
        return;
    const Header header = ((Header *)pointer)[-1];
    in_use -= header.bytes;
    free(header.block);
}

void *memory_take(void *variable)
{
    void *pointer = NULL;
    void *const none = NULL;
    memcpy(&pointer, variable, sizeof pointer);
    memcpy(variable, &none, sizeof none);
    return pointer;
}

void memory_free_variable(void *variable)
{
    memory_free(memory_take(variable));
}

void memory_trim(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

size_t memory_in_use(void)
{
    return in_use;
}

size_t memory_peak_resident(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (size_t)usage.ru_maxrss * 1024;
}

void memory_on_exhaustion(void (*handler)(double bytes))
{
    on_exhaustion = handler;
}

void memory_exhausted(double bytes)
{
    if (on_exhaustion)
        on_exhaustion(bytes);
    abort();
}
