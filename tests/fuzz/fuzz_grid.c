#include "fuzz.h"

#include "formats/input/grid/ascii_grid.h"
#include "meshgen/box.h"
#include "meshgen/shell.h"
#include "table/grid_fit.h"
#include "table/interpolant.h"

// Interpolated values are positive and finite wherever the tabulated ones are.
static void interpolate(Grid **grid, const Mesh *mesh, size_t choice)
{
    const Interpolation how = {true, choice % 2, choice % 3 == 0, .filled = true, .fill = 1};
    OWNED(function) Function *function = NULL;
    if (grid_fit(*grid, mesh, &(FitOptions){0}) != STATUS_OK)
        return;
    assert(grid_coverage(*grid, mesh, how.steps) <= 1 + 1e-12);
    Census census;
    if (census_take(*grid, &census) != STATUS_OK ||
        interpolant_create(grid, &census, mesh, &how, &function) != STATUS_OK)
        return;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const Vec3 point = vec3_step((Vec3){{-0.1, -0.2, 0.3}}, 0.7, mesh->vertices[v]);
        const double value = function_at(function, point, 0);
        double constant = 0;
        assert(value > 0 && isfinite(value));
        assert(!function_is_constant(function, &point, 1, 0, &constant) || constant == value);
    }
}

// The size of the input chooses the options.
static void parse(const Source *source)
{
    static const char *const LISTS[] = {"spherical", "radius", "lon,lat,depth_km", "x,z"};
    const size_t choice = source->size;
    GridQuery query = {.column = choice % 5 == 0 ? "4" : NULL, .quantity = "viscosity"};
    if (choice % 7 == 0)
        axes_parse_list(LISTS[choice % LENGTH(LISTS)], &query.coordinates);
    OWNED(mesh) Mesh *mesh = NULL;
    if (choice / 2 % 2 ? box_create((int[]){1, 1, 1}, (Vec3){{1, 1, 1}}, &mesh)
                       : shell_create(1, 2, 1, 1, &mesh))
        return;
    for (query.kind = TABLE_ANY; query.kind <= TABLE_GRID; query.kind++) {
        OWNED(grid) Grid *grid = NULL;
        if (ascii_grid_parse(source, &query, &grid) == STATUS_OK)
            interpolate(&grid, mesh, choice);
    }
}

FUZZ_MAIN(parse)
