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

#define assert_refused(call, words)                                        \
    do {                                                                   \
        assert_int_not_equal((call), STATUS_OK);                           \
        if (!strstr(status_message(), (words)))                            \
            fail_msg("'%s' does not say '%s'", status_message(), (words)); \
    } while (0)

#define assert_near(actual, expected, tolerance)                             \
    do {                                                                     \
        const double actual_ = (actual), expected_ = (expected);             \
        if (!(fabs(actual_ - expected_) <= (tolerance)))                     \
            fail_msg("%s is %.15g, not %.15g", #actual, actual_, expected_); \
    } while (0)

// A seeded generator: uniform in [0, 1), and the same on every rank and machine.
double random_uniform(uint64_t *state);

// A unit cube with moved inner vertices, and each macro's vertices in a random order.
Mesh *random_mesh(int cells, uint64_t seed);
