// The changes of course, for made-up histories of the residual.
#include "solver/footprint.h"
#include "solver/strategy.h"
#include "unit.h"

#include <stdio.h>

static Plan plan_for(Request request, double memory)
{
    Plan plan = {
        {.macros = 48, .unknowns = 859812, .level = 5, .ranks = 1, .contrast = 1e6, .stretch = 1},
        request,
        .memory = memory};
    assert_ok(plan_settings(&plan.size, &request, &plan.settings));
    return plan;
}

typedef struct {
    char text[256]; // like "20 robust-z, "
    Settings settings;
} Course;

// The residual falls by `rate` in each iteration, whatever is done.
static Course follow(const Plan *plan, double rate, double z_leftover)
{
    Course course = {0};
    SolverRecord record = {.settings = plan->settings};
    SCOPED KrylovResult progress = {.reference = 1, .target = 1e-6};
    LIST_PUSH(progress.history, 1);
    for (Remedy remedy = REMEDY_NONE; remedy != REMEDY_GIVE_UP && progress.iterations < 1000 &&
                                      pow(rate, progress.iterations) > 1e-6;) {
        const bool measured = strategy_suspects_z(&record, &progress);
        LIST_PUSH(progress.history, pow(rate, ++progress.iterations));
        progress.subspace =
            progress.subspace < record.settings.krylov.restart ? progress.subspace + 1 : 1;
        remedy = strategy_advise(plan, &progress, measured ? z_leftover : 0, &record);
        const size_t length = strlen(course.text);
        if (remedy != REMEDY_NONE)
            snprintf(course.text + length, sizeof course.text - length, "%d %s, ",
                     progress.iterations, REMEDY_NAMES[remedy]);
    }
    course.settings = record.settings;
    memory_free(record.changes.items);
    return course;
}

static void a_quick_solve_changes_and_measures_nothing(void **state)
{
    const Plan plan = plan_for((Request)DEFAULT_REQUEST, INFINITY);
    assert_string_equal(follow(&plan, 0.5, 1).text, "");
}

static void a_rough_z_is_mended_long_before_the_stall_shows(void **state)
{
    const Plan plan = plan_for((Request)DEFAULT_REQUEST, INFINITY);
    assert_string_equal(follow(&plan, 0.6, 0.9).text, "3 robust-z, ");
    assert_string_equal(follow(&plan, 0.6, 0.2).text, "");
}

static void a_stall_gets_every_remedy_and_then_ends(void **state)
{
    const Plan plan = plan_for((Request)DEFAULT_REQUEST, INFINITY);
    const Course course = follow(&plan, 1, 0.2);
    const char *rest = course.text;
    const Remedy order[] = {REMEDY_ROBUST_Z,   REMEDY_MORE_SMOOTHING, REMEDY_LONGER_RESTART,
                            REMEDY_ITERATED_Z, REMEDY_DOUBLE,         REMEDY_GIVE_UP};
    for (int r = 0; r < LENGTH(order) && rest; r++)
        rest = strstr(rest, REMEDY_NAMES[order[r]]);
    assert_non_null(rest);
}

static void what_the_user_chose_stays(void **state)
{
    Request request = DEFAULT_REQUEST;
    request.preset = PRESET_PAPER;
    Plan plan = plan_for(request, INFINITY);
    assert_string_equal(follow(&plan, 1, 1).text, "");

    request = (Request){PRESET_DEFAULT, 1e-6,      1000,      25,   PRECISION_SINGLE, 3,
                        Z_AMG,          AUTOMATIC, AUTOMATIC, false};
    plan = plan_for(request, INFINITY);
    assert_string_equal(follow(&plan, 1, 1).text, "200 give-up, ");
}

// The iteration of the first early restart, or 0.
static int early_restart(const Plan *plan, double rate, double cancellation)
{
    SCOPED KrylovResult progress = {.reference = 1, .target = 1e-6, .cancellation = cancellation};
    LIST_PUSH(progress.history, 1);
    while (pow(rate, progress.iterations) > 1e-6) {
        LIST_PUSH(progress.history, pow(rate, progress.subspace = ++progress.iterations));
        if (strategy_restarts_early(plan, &progress))
            return progress.iterations;
    }
    return 0;
}

static void only_a_large_brisk_solve_without_outliers_restarts_halfway(void **state)
{
    Plan plan = plan_for((Request)DEFAULT_REQUEST, INFINITY);
    assert_int_equal(early_restart(&plan, 0.5, 3), 0);
    plan.size.unknowns = 6.7e6;
    assert_int_equal(early_restart(&plan, 0.5, 3), 11);
    assert_int_equal(early_restart(&plan, 0.7, 3), 0);
    assert_int_equal(early_restart(&plan, 0.5, 1e4), 0);
    plan.request.restart = 30;
    assert_int_equal(early_restart(&plan, 0.5, 3), 0);
}

static void no_remedy_exceeds_the_memory(void **state)
{
    Plan plan = plan_for((Request)DEFAULT_REQUEST, INFINITY);
    plan.memory = 1.3 * footprint_predict(&plan.size, &plan.settings).total;
    const Course slow = follow(&plan, 0.8, 0.2), stalled = follow(&plan, 1, 0.2);
    assert_true(slow.settings.krylov.restart > plan.settings.krylov.restart);
    assert_true(footprint_predict(&plan.size, &slow.settings).total <= plan.memory);
    assert_int_equal(stalled.settings.krylov.precision, PRECISION_DOUBLE);
    assert_true(footprint_predict(&plan.size, &stalled.settings).total <= plan.memory);
}

UNIT_MAIN(cmocka_unit_test(a_quick_solve_changes_and_measures_nothing),
          cmocka_unit_test(a_rough_z_is_mended_long_before_the_stall_shows),
          cmocka_unit_test(a_stall_gets_every_remedy_and_then_ends),
          cmocka_unit_test(what_the_user_chose_stays),
          cmocka_unit_test(only_a_large_brisk_solve_without_outliers_restarts_halfway),
          cmocka_unit_test(no_remedy_exceeds_the_memory))
