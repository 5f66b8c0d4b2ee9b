// Points and directions in space.
#pragma once

#include <math.h>

typedef struct {
    double c[3];
} Vec3;

static inline Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return (Vec3){{a.c[0] + b.c[0], a.c[1] + b.c[1], a.c[2] + b.c[2]}};
}

static inline Vec3 vec3_sub(Vec3 a, Vec3 b)
{
    return (Vec3){{a.c[0] - b.c[0], a.c[1] - b.c[1], a.c[2] - b.c[2]}};
}

static inline Vec3 vec3_scale(double s, Vec3 a)
{
    return (Vec3){{s * a.c[0], s * a.c[1], s * a.c[2]}};
}

// a + s b
static inline Vec3 vec3_step(Vec3 a, double s, Vec3 b)
{
    return vec3_add(a, vec3_scale(s, b));
}

static inline Vec3 vec3_middle(Vec3 a, Vec3 b)
{
    return vec3_scale(0.5, vec3_add(a, b));
}

static inline double vec3_dot(Vec3 a, Vec3 b)
{
    return a.c[0] * b.c[0] + a.c[1] * b.c[1] + a.c[2] * b.c[2];
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return (Vec3){{a.c[1] * b.c[2] - a.c[2] * b.c[1], a.c[2] * b.c[0] - a.c[0] * b.c[2],
                   a.c[0] * b.c[1] - a.c[1] * b.c[0]}};
}

static inline double vec3_norm(Vec3 a)
{
    return sqrt(vec3_dot(a, a));
}

static inline Vec3 vec3_unit(Vec3 a)
{
    return vec3_scale(1 / vec3_norm(a), a);
}

// The combination of three columns that gives `right`, by Cramer's rule.
static inline Vec3 vec3_solve(const Vec3 columns[3], Vec3 right)
{
    Vec3 x;
    for (int c = 0; c < 3; c++) {
        const Vec3 across = vec3_cross(columns[(c + 1) % 3], columns[(c + 2) % 3]);
        x.c[c] = vec3_dot(right, across) / vec3_dot(columns[c], across);
    }
    return x;
}
