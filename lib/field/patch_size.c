#include "field/patch_size.h"

#include "mesh/mesh.h"

#include <math.h>

// Beyond it, the planes that a kernel works on leave the cache.
enum { LARGEST_PATCH_LEVEL = 6 };

int patch_least_depth(int level)
{
    return MAX(0, level - LARGEST_PATCH_LEVEL);
}

Status patch_check_level(double macros, int level)
{
    const double patches = ldexp(macros, 3 * patch_least_depth(level));
    REQUIRE(patches <= MAX_MACROS,
            "level %d splits the mesh into %.3g patches, and the limit is %d; use a lower level or "
            "fewer macros",
            level, patches, MAX_MACROS);
    return STATUS_OK;
}
