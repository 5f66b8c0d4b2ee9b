// Counted allocation. Memory comes zeroed and aligned for the vector kernels, and never as NULL:
// when it runs out, the program's handler ends the job, because one rank cannot unwind alone.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define NEW(type, count) ((__typeof__(type) *)memory_allocate((size_t)(count), sizeof(type)))

// Frees a pointer variable when it leaves its scope, so that early returns skip no clean-up.
#define SCOPED __attribute__((cleanup(memory_free_variable)))

// The same for an object with a destroy function: `OWNED(mesh) Mesh *mesh = NULL;` after
// `DEFINE_OWNED(mesh, Mesh)` in its header. Destroy functions accept NULL.
#define OWNED(name) __attribute__((cleanup(name##_destroy_variable)))
#define DEFINE_OWNED(name, type)                                            \
    static inline void name##_destroy_variable(__typeof__(type) **variable) \
    {                                                                       \
        name##_destroy(*variable);                                          \
    }

// Yields a scoped or owned pointer and clears the variable, to hand the object on.
#define TAKE(variable) ((__typeof__(variable))memory_take(&(variable)))

// A growing array. It starts as {0}, and may be SCOPED.
#define LIST(type)               \
    struct {                     \
        __typeof__(type) *items; \
        size_t count, capacity;  \
    }
#define LIST_PUSH(list, ...)                                                                   \
    do {                                                                                       \
        if ((list).count == (list).capacity) {                                                 \
            (list).capacity = 2 * (list).capacity + 16;                                        \
            (list).items = memory_resize((list).items, (list).capacity, sizeof *(list).items); \
        }                                                                                      \
        (list).items[(list).count++] = (__VA_ARGS__);                                          \
    } while (0)

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

// Tunes the C library's allocator. Optional, and best called first.
void memory_start(void);

void *memory_allocate(size_t count, size_t size) __attribute__((returns_nonnull));
// Does not clear what it adds.
void *memory_resize(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *source, size_t count, size_t size) __attribute__((returns_nonnull));
void memory_free(void *pointer);
void memory_free_variable(void *variable);
void *memory_take(void *variable);

// Gives freed memory back to the system, where the C library would keep it.
void memory_trim(void);

// Whether `ulimit -v` or `ulimit -d` is set.
bool memory_has_ulimit(void);
// Bytes that this rank holds through the functions above.
size_t memory_in_use(void);
// This rank's peak resident memory in bytes, libraries included.
size_t memory_peak_resident(void);

// The handler is told the size of the request that failed. It must not return.
void memory_on_exhaustion(void (*handler)(double bytes));
// Calls it, for a library that ran out.
_Noreturn void memory_exhausted(double bytes);
