#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

// Shows AddressSanitizer where an allocation ends, which the padding would hide.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#endif

enum { ALIGNMENT = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

// Lies just before the memory that the caller sees.
typedef struct {
    void *block;
    size_t bytes;
} Header;

static size_t in_use;
static void (*on_exhaustion)(double bytes);

static char *align_up(char *pointer, uintptr_t alignment)
{
    return pointer + (-(uintptr_t)pointer & (alignment - 1));
}

void *memory_allocate(size_t count, size_t size)
{
    size_t bytes = 0;
    const int overflow = __builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2;
    // calloc leaves large blocks untouched, so they cost nothing until they are used.
    char *block = overflow ? NULL : calloc(1, bytes + sizeof(Header) + ALIGNMENT);
    if (!block)
        memory_exhausted((double)count * (double)size);
    char *pointer = align_up(block + sizeof(Header), ALIGNMENT);
    ((Header *)pointer)[-1] = (Header){block, bytes};
    ASAN_POISON_MEMORY_REGION(pointer + bytes,
                              (size_t)(block + sizeof(Header) + ALIGNMENT - pointer));
    in_use += bytes;
#ifdef MADV_HUGEPAGE
    // Page faults and TLB misses on long vectors otherwise rival the arithmetic.
    if (bytes >= HUGE_PAGE)
        madvise(align_up(pointer, PAGE), bytes - PAGE, MADV_HUGEPAGE);
#endif
    return pointer;
}

void *memory_resize(void *pointer, size_t count, size_t size)
{
    void *resized = memory_allocate(count, size);
    if (pointer)
        memcpy(resized, pointer, MIN(((Header *)pointer)[-1].bytes, count * size));
    memory_free(pointer);
    return resized;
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
