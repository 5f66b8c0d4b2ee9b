#include "constancy.h"

#include "unit.h"

int count_constant_boxes(Function *function, int trials)
{
    uint64_t seed = 5;
    int claims = 0;
    for (int trial = 0; trial < trials; trial++) {
        Vec3 ends[2];
        for (int a = 0; a < 3; a++) {
            ends[0].c[a] = 6 * random_uniform(&seed) - 3;
            ends[1].c[a] = ends[0].c[a] + random_uniform(&seed) - 0.5;
        }
        double value = 0;
        if (!function_is_constant(function, ends, 2, 0, &value))
            continue;
        claims++;
        for (int node = 0; node < 27; node++) {
            Vec3 point;
            for (int a = 0, rest = node; a < 3; a++, rest /= 3)
                point.c[a] =
                    rest % 3 == 2 ? (ends[0].c[a] + ends[1].c[a]) / 2 : ends[rest % 3].c[a];
            assert_near(function_at(function, point, 0), value, 0);
        }
    }
    return claims;
}
