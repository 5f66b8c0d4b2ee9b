#include "base/simd.h"

const char *const SIMD_NAMES[SIMD_COUNT] = {"baseline", "avx2", "avx512"};
const char *const PRECISION_NAMES[PRECISION_COUNT] = {"double", "single"};

static Simd selected = SIMD_COUNT;

bool simd_available(Simd simd)
{
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (simd == SIMD_AVX2)
        return avx2;
    if (simd == SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl");
#endif
    return simd == SIMD_BASELINE;
}

Simd simd_current(void)
{
    if (selected == SIMD_COUNT) {
        selected = SIMD_AVX512;
        while (!simd_available(selected))
            selected--;
    }
    return selected;
}

Status simd_select(Simd simd)
{
    REQUIRE(simd_available(simd), "this processor cannot run the %s kernels", SIMD_NAMES[simd]);
    selected = simd;
    return STATUS_OK;
}
