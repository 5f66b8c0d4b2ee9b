#include "tools/meshgen/stretch.h"

#include "geometry/quality.h"
#include "meshgen/shell.h"
#include "tools/common/progress.h"

#include <stdio.h>

static void warn(const Mesh *mesh, const char *remedy)
{
    const double stretch = quality_stretch(mesh);
    if (stretch > BAD_STRETCH)
        progress_warning("the cells are stretched %.0f-fold, which slows the solver; %s", stretch,
                         remedy);
}

void stretch_check_box(const Mesh *mesh, const int cells[3], Vec3 size)
{
    double least = INFINITY, most = 0;
    for (int a = 0; a < 3; a++) {
        least = fmin(least, size.c[a] / cells[a]);
        most = fmax(most, size.c[a] / cells[a]);
    }
    // Either cut the long sides, or lengthen the short ones.
    double finer[3], larger[3];
    for (int a = 0; a < 3; a++) {
        finer[a] = round(size.c[a] / least);
        larger[a] = 2 * size.c[a] / cells[a] < most ? most * cells[a] : size.c[a];
    }
    char remedy[256];
    snprintf(remedy, sizeof remedy,
             "--cells %.0f,%.0f,%.0f or --size %g,%g,%g gives them about equal sides", finer[0],
             finer[1], finer[2], larger[0], larger[1], larger[2]);
    warn(mesh, remedy);
}

void stretch_check_shell(const Mesh *mesh, const double radii[2], int lateral, int layers)
{
    const double edge = shell_aspect(radii[0], radii[1]); // in units of the depth
    const double side = fmin(1.0 / layers, edge / lateral);
    char remedy[256];
    if (round(edge / side) == lateral && round(1 / side) == layers)
        snprintf(remedy, sizeof remedy, "a larger inner radius avoids that");
    else
        snprintf(remedy, sizeof remedy, "--lateral %.0f --layers %.0f gives them about equal sides",
                 round(edge / side), round(1 / side));
    warn(mesh, remedy);
}

void stretch_check_import(const Mesh *mesh)
{
    warn(mesh, "mesh with a size no larger than the thinnest feature");
}

void stretch_check_columns(const Mesh *mesh)
{
    warn(mesh, "the finest columns set the layers of the whole shell, so start from a larger "
               "--lateral and refine in fewer rounds");
}
