// The rigid motions that slide along curved free-slip walls, such as a ball's rotations.
//
// The walls of an imported mesh are only nearly round. They would hold such a motion by their
// errors alone, which leaves the system almost singular and the motion's speed to chance. So a
// motion that crosses them by no more than their normals are uncertain counts as free, and the
// normals are turned by that little to make it exactly so.
#pragma once

#include "base/rigid.h"
#include "boundary/boundary.h"

// Of one piece of the mesh.
struct Symmetry {
    int count; // 1 for an axis or a direction, 2 for a cylinder, 3 for spheres
    RigidMotion motions[3];
    Vec3 centre;        // of the motions, and of the spheres
    double uncertainty; // of the normals, in radians
};

// The boundary must not have its symmetries yet.
Symmetry symmetry_find(const Boundary *boundary, const int *piece_of_macro, int piece);
// Turns the unit normal of a curved wall.
Vec3 symmetry_align(const Symmetry *symmetry, Vec3 position, Vec3 normal);
