// A vertical line through the mesh, and the weight of the material along it.
#pragma once

#include "background/level_faces.h"
#include "background/scatter.h"
#include "base/range.h"

typedef struct {
    double top;
    int region;
} Stretch;

typedef struct {
    Vec3 foot, up;           // its points are foot + height up
    Range inside;            // the mesh
    LIST(Stretch) stretches; // upwards; the first and the last go on beyond the mesh
} Column;

// Follows the line through a point from macro to macro, until it leaves the mesh at both ends.
Column column_trace(const Mesh *mesh, const Vertical *vertical, const LevelFaces *level_faces,
                    MeshPoint through);
// Heights that hold all the boundary of one part of the mesh.
Range column_range(const Mesh *mesh, const Vertical *vertical, const int *part_of_macro, int part);

void column_release(Column *column);
// The weight per volume, -f . up, at any heights.
void column_weigh(const Column *column, const Force *force, int count, const double *heights,
                  double *weights);
