// Wall-clock time, and its breakdown into named sections. A section's time leaves out the sections
// inside it, so the sections add up.
#pragma once

typedef struct {
    const char *name;
    double seconds;
} TimerSection;

double timer_now(void);

// Charges the rest of the enclosing block to the section `name`, a string literal.
#define TIMED(name) TIMED_AT(name, __LINE__)
#define TIMED_AT(name, line) TIMED_AS(name, line)
#define TIMED_AS(name, line) \
    __attribute__((cleanup(timer_leave), unused)) const int outer_section_##line = timer_enter(name)

int timer_enter(const char *name);
void timer_leave(const int *outer_section);

// The sections in the order of their first use. Borrowed.
const TimerSection *timer_sections(int *count);
