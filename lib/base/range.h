// An interval, such as that from the least to the greatest of many numbers.
#pragma once

#include <math.h>
#include <stdint.h>

typedef struct {
    double low, high;
} Range;

#define EMPTY_RANGE ((Range){INFINITY, -INFINITY})

// NaN is skipped.
static inline Range range_with(Range range, double value)
{
    return (Range){value < range.low ? value : range.low, value > range.high ? value : range.high};
}

static inline Range range_join(Range a, Range b)
{
    return (Range){b.low < a.low ? b.low : a.low, b.high > a.high ? b.high : a.high};
}

static inline double range_width(Range range)
{
    return range.high - range.low;
}

// The point that lies this share of the way from the low end to the high one.
static inline double range_point(Range range, double share)
{
    return range.low + share * range_width(range);
}

Range range_with_all(Range range, const double *values, int64_t count);
