// The faces of walls and between regions that stand for a surface of one height.
//
// A face with rounded coordinates is slightly tilted, and a flat or quadratic one leaves a sphere
// between its nodes. Neither is topography, so such a face counts as lying at its surface's height.
#pragma once

#include "background/vertical.h"
#include "base/range.h"

typedef struct LevelFaces LevelFaces;

// The result borrows the mesh.
LevelFaces *level_faces_create(const Mesh *mesh, const Vertical *vertical);
void level_faces_destroy(LevelFaces *faces);
DEFINE_OWNED(level_faces, LevelFaces)

// The height of a side, 4 * macro + face, or NaN if it is not level. NULL has no level sides.
double level_faces_height(const LevelFaces *faces, int side);

// The heights of the nodes that define a macro, with those on a level surface at that one's height.
Range level_faces_macro_heights(const LevelFaces *faces, int macro);
