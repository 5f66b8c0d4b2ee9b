#include "tools/coarsen/print.h"

#include "base/parallel.h"
#include "formats/stage/marks_file.h"
#include "formats/stage/operators_file.h"
#include "formats/stage/viscosity_file.h"
#include "geometry/map.h"

#include <inttypes.h>
#include <stdio.h>

static Status check_address(const Mesh *mesh, ElementAddress element, int finest)
{
    REQUIRE(element.macro < mesh->macro_count, "there is no macro %d; they run from 0 to %d",
            element.macro, mesh->macro_count - 1);
    REQUIRE(element.level <= finest, "there is no level %d; they run from 0 to %d", element.level,
            finest);
    REQUIRE(element.index < descendant_count(element.level),
            "there is no element %d; on level %d they run from 0 to %" PRId64, element.index,
            element.level, descendant_count(element.level) - 1);
    return STATUS_OK;
}

static Status find_galerkin(const Chain *input, const Viscosity *viscosity, Storage storage,
                            Galerkin **galerkin)
{
    if (chain_stage(input) == STAGE_OPERATORS)
        return operators_file_read_galerkin(input, viscosity->tiers, galerkin);
    SCOPED bool *marked = NULL;
    TRY(marks_file_read(input, tiers_finest(viscosity->tiers)->mesh, &marked));
    *galerkin = galerkin_form(viscosity, marked, storage);
    return STATUS_OK;
}

static void print_matrix(const ElementMatrix *matrix, const Tetrahedron *shape)
{
    for (int v = 0; v < 4; v++) {
        const double *at = shape->vertex[v].c;
        printf("# vertex %d: %.17g %.17g %.17g\n", v, at[0], at[1], at[2]);
    }
    for (int row = 0; row < ELEMENT_DOFS; row++)
        for (int column = 0; column < ELEMENT_DOFS; column++)
            printf("% .16e%c", matrix->entry[row][column], column + 1 < ELEMENT_DOFS ? ' ' : '\n');
}

Status print_element_matrix(const Chain *input, const Mesh *mesh, ElementAddress element,
                            Storage storage)
{
    Tiers tiers = {0};
    TRY(viscosity_file_level(input, &tiers.level));
    TRY(check_address(mesh, element, tiers.level));
    Shards only = {mesh, .count = 1, .numbers = &element.macro};
    for (int l = 0; l <= tiers.level; l++)
        tiers.shards[l] = &only;
    OWNED(viscosity) Viscosity *viscosity = NULL;
    TRY(viscosity_file_read(input, &tiers, &viscosity));
    OWNED(galerkin) Galerkin *galerkin = NULL;
    TRY(find_galerkin(input, viscosity, storage, &galerkin));
    if (parallel_rank() > 0)
        return STATUS_OK;

    const Tetrahedron macro = mesh_macro(mesh, element.macro);
    const Tetrahedron straight = tetrahedron_descendant(&macro, element.level, element.index);
    const Map map = map_of(mesh, element.macro);
    const Tetrahedron shape = map_element(&map, &straight);
    const bool direct = !galerkin->marked[element.macro] || element.level == viscosity->level;
    ElementMatrix matrix;
    if (direct)
        element_matrix(
            &shape, element_values_at(viscosity->values[element.level], 0, element.index), &matrix);
    else if (galerkin->storage == STORAGE_COMPACT)
        element_matrix(&shape, element_values_at(galerkin->means[element.level], 0, element.index),
                       &matrix);
    else
        matrix = galerkin->matrices[element.level][element.index];
    printf("# macro %d, level %d, element %d: %s%s\n", element.macro, element.level, element.index,
           direct ? "direct" : "Galerkin, ", direct ? "" : STORAGE_NAMES[galerkin->storage]);
    print_matrix(&matrix, &shape);
    return STATUS_OK;
}
