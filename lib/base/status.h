// Errors. A function that can fail returns a Status and leaves a message that names the cause.
#pragma once

// The values are the tools' exit codes.
typedef enum {
    STATUS_OK = 0,
    STATUS_BAD_INPUT = 1, // also failed I/O
    STATUS_BAD_USAGE = 2,
    STATUS_NOT_CONVERGED = 3,
} Status;

// Records a message and yields `status`: `return FAIL(STATUS_BAD_INPUT, "...", ...);`
#define FAIL(status, ...) (status_set_message(__VA_ARGS__), (status))

// Passes an error up.
#define TRY(call)                     \
    do {                              \
        const Status tried_ = (call); \
        if (tried_ != STATUS_OK)      \
            return tried_;            \
    } while (0)

// States what the input must satisfy, and what to tell the user if it does not.
#define REQUIRE(condition, ...)                         \
    do {                                                \
        if (!(condition))                               \
            return FAIL(STATUS_BAD_INPUT, __VA_ARGS__); \
    } while (0)

// The arguments may include status_message(), to put context around it.
void status_set_message(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *status_message(void);

// Collective. Gives every rank the status and message of the lowest rank that failed. Call it after
// any step that can fail on some ranks only, before the next collective call.
Status status_agree(Status status);
