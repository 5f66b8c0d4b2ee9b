// What every unit test needs. A test program runs on any number of ranks unless it says otherwise.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/parallel.h"
#include "formats/io/library.h"
#include "mesh/mesh.h"

#include <string.h>

#define UNIT_MAIN(...)                                                \
    int main(void)                                                    \
    {                                                                 \
        const struct CMUnitTest tests[] = {__VA_ARGS__};              \
        hdf_start();                                                  \
        parallel_start();                                             \
        const int failed = cmocka_run_group_tests(tests, NULL, NULL); \
        parallel_stop();                                              \
        return failed;                                                \
    }

#define assert_ok(call)                       \
    do {                                      \
        if ((call) != STATUS_OK)              \
            fail_msg("%s", status_message()); \
    } while (0)

// The message is cleared first, or that of an earlier refusal could stand in for it.
#define assert_refused(call, words)                                        \
    do {                                                                   \
        status_set_message("%s", "");                                      \
        assert_int_not_equal((call), STATUS_OK);                           \
        if (!*(words) || !strstr(status_message(), (words)))               \
            fail_msg("'%s' does not say '%s'", status_message(), (words)); \
    } while (0)

// A tolerance is often a share of the expected value, and must not become infinite with it.
static inline bool is_near(double actual, double expected, double tolerance)
{
    return isfinite(tolerance) && fabs(actual - expected) <= tolerance;
}

#define assert_near(actual, expected, tolerance)                             \
    do {                                                                     \
        const double actual_ = (actual), expected_ = (expected);             \
        if (!is_near(actual_, expected_, (tolerance)))                       \
            fail_msg("%s is %.15g, not %.15g", #actual, actual_, expected_); \
    } while (0)

// A seeded generator: uniform in [0, 1), and the same on every rank and machine.
double random_uniform(uint64_t *state);

// A unit cube with moved inner vertices, and each macro's vertices in a random order.
Mesh *random_mesh(int cells, uint64_t seed);
