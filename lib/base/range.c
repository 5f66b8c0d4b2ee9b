#include "base/range.h"

#include "base/simd.h"

// The compiler may not reorder comparisons that could meet a NaN, so each lane has its own range.
VECTORISED Range range_with_all(Range range, const double *values, int64_t count)
{
    double low[LANES], high[LANES];
    for (int lane = 0; lane < LANES; lane++)
        low[lane] = range.low, high[lane] = range.high;
    for (; count >= LANES; count -= LANES, values += LANES) {
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            low[lane] = values[lane] < low[lane] ? values[lane] : low[lane];
            high[lane] = values[lane] > high[lane] ? values[lane] : high[lane];
        }
    }
    for (int lane = 0; lane < LANES; lane++)
        range = range_join(range, (Range){low[lane], high[lane]});
    for (int64_t i = 0; i < count; i++)
        range = range_with(range, values[i]);
    return range;
}
