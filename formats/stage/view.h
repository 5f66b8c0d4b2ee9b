// The group /VTKHDF, which lets ParaView open a stage file as it is: a grid of tetrahedra in one
// piece. All functions are collective, and leave that group current, so that the caller can add
// tables named "PointData/..." and "CellData/...".
#pragma once

#include "formats/io/writer.h"
#include "geometry/map.h"

// A few megabytes, and a few milliseconds.
enum { VIEW_DEFAULT_CELLS = 50000 };

// This rank's part of a grid.
typedef struct {
    int64_t point_count, cell_count;
    Scalar coordinate;
    Fill *points;
    // The points of one of its cells, numbered over all ranks and in positive orientation.
    void (*corners)(void *context, int64_t cell, int64_t corners[4]);
    void *context;
} ViewGrid;

void view_grid(Writer *writer, const ViewGrid *grid);

// A table of cell data, with a row for each macro.
typedef struct {
    Table table;
    const void *rows;
} MacroData;

// The macros. Curved ones are refined enough to show it.
void view_macros(Writer *writer, const Mesh *mesh, const MacroData *data, int count);

// Adds a byte that is the same for all of this rank's `count` rows.
void view_constant(Writer *writer, const char *name, int64_t count, uint8_t value);

// An element of a macro between its true vertices, in positive orientation.
Tetrahedron view_element(const Mesh *mesh, int macro, int level, int64_t index);

// Whether VTK would see a negative volume.
bool view_is_inverted(const Tetrahedron *tetrahedron);

// The vertex that becomes corner `v` of a cell, so that the cell's volume is positive.
static inline int view_corner(int v, bool inverted)
{
    return inverted && v < 2 ? 1 - v : v;
}
