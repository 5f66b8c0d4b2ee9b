// Gmsh's element types, of every order that it writes.
#pragma once

#include <stdint.h>

typedef enum {
    MSH_POINT,
    MSH_LINE,
    MSH_TRIANGLE,
    MSH_QUADRANGLE,
    MSH_TETRAHEDRON,
    MSH_HEXAHEDRON,
    MSH_PRISM,
    MSH_PYRAMID,
    MSH_SHAPE_COUNT,
} MshShape;

typedef struct {
    int dimension;
    const char *plural;
} MshShapeInfo;

extern const MshShapeInfo MSH_SHAPES[MSH_SHAPE_COUNT];

typedef struct {
    MshShape shape;
    int node_count; // the corners come first; 0 for an unknown type
} MshType;

MshType msh_type(int64_t number);
