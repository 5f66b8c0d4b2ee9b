// The time of a short collective operation.
#pragma once

// Collective. The seconds per call on the slowest rank: the median of several rounds, each long
// enough to time.
double stopwatch_seconds(void (*operation)(void *context), void *context);
