// The motion of a rigid body, or its dual: the force and the torque on it.
#pragma once

#include "base/vec3.h"

enum { RIGID_MOTIONS = 6 };

// Also read as RIGID_MOTIONS numbers.
typedef struct {
    Vec3 shift, spin;
} RigidMotion;

static inline RigidMotion rigid_unit_motion(int number)
{
    RigidMotion motion = {0};
    (number < 3 ? &motion.shift : &motion.spin)->c[number % 3] = 1;
    return motion;
}

// At the point `arm` away from the centre.
static inline Vec3 rigid_velocity(const RigidMotion *motion, Vec3 arm)
{
    return vec3_add(motion->shift, vec3_cross(motion->spin, arm));
}

static inline void rigid_add_force(RigidMotion *resultant, Vec3 arm, Vec3 force)
{
    resultant->shift = vec3_add(resultant->shift, force);
    resultant->spin = vec3_add(resultant->spin, vec3_cross(arm, force));
}
