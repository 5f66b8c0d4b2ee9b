#include "fuzz.h"

#include "formats/input/ascii_grid.h"
#include "mesh/box.h"

// Interpolated values are positive and finite wherever the tabulated ones are.
static void interpolate(const Grid *grid, bool logarithmic)
{
    OWNED(mesh) Mesh *cube = NULL;
    OWNED(function) Function *function = NULL;
    if (box_create((int[]){1, 1, 1}, (Vec3){{1, 1, 1}}, &cube) != STATUS_OK ||
        grid_function(grid, cube, (GridOptions){true, logarithmic}, &function) != STATUS_OK)
        return;
    for (int v = 0; v < cube->vertex_count; v++) {
        const Vec3 point = vec3_step((Vec3){{-0.1, -0.2, 0.3}}, 0.7, cube->vertices[v]);
        const double value = function_at(function, point, 0);
        double constant = 0;
        assert(value > 0 && isfinite(value));
        assert(!function_is_constant(function, &point, 1, 0, &constant) || constant == value);
    }
    assert(grid_coverage(grid, cube) <= 1 + 1e-12);
}

static void parse(const Source *source)
{
    const char *column = source->size % 4 == 0 ? "4" : NULL;
    OWNED(grid) Grid *grid = NULL;
    if (ascii_grid_parse(source, column, "viscosity", &grid) == STATUS_OK ||
        ascii_profile_parse(source, column, "viscosity", &grid) == STATUS_OK)
        interpolate(grid, source->size % 2);
}

FUZZ_MAIN(parse)
