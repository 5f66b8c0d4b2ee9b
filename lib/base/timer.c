#include "base/timer.h"

#include <assert.h>
#include <string.h>
#include <time.h>

enum { MAX_SECTIONS = 32, NO_SECTION = -1 };

static TimerSection sections[MAX_SECTIONS];
static int section_count, current = NO_SECTION;
static double last_switch;

double timer_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void switch_to(int section)
{
    const double now = timer_now();
    if (current != NO_SECTION)
        sections[current].seconds += now - last_switch;
    last_switch = now;
    current = section;
}

int timer_enter(const char *name)
{
    int section = 0;
    while (section < section_count && strcmp(sections[section].name, name) != 0)
        section++;
    if (section == section_count) {
        assert(section_count < MAX_SECTIONS);
        sections[section_count++].name = name;
    }
    const int outer = current;
    switch_to(section);
    return outer;
}

void timer_leave(const int *outer_section)
{
    switch_to(*outer_section);
}

const TimerSection *timer_sections(int *count)
{
    *count = section_count;
    return sections;
}
