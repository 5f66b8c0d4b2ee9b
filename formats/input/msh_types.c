#include "formats/input/msh_types.h"

#include "base/memory.h"

const MshShapeInfo MSH_SHAPES[MSH_SHAPE_COUNT] = {
    {0, "points"},     {1, "lines"},     {2, "triangles"}, {2, "quadrangles"},
    {3, "tetrahedra"}, {3, "hexahedra"}, {3, "prisms"},    {3, "pyramids"}};

static const MshType TYPES[] = {
    [1] = {MSH_LINE, 2},          [2] = {MSH_TRIANGLE, 3},      [3] = {MSH_QUADRANGLE, 4},
    [4] = {MSH_TETRAHEDRON, 4},   [5] = {MSH_HEXAHEDRON, 8},    [6] = {MSH_PRISM, 6},
    [7] = {MSH_PYRAMID, 5},       [8] = {MSH_LINE, 3},          [9] = {MSH_TRIANGLE, 6},
    [10] = {MSH_QUADRANGLE, 9},   [11] = {MSH_TETRAHEDRON, 10}, [12] = {MSH_HEXAHEDRON, 27},
    [13] = {MSH_PRISM, 18},       [14] = {MSH_PYRAMID, 14},     [15] = {MSH_POINT, 1},
    [16] = {MSH_QUADRANGLE, 8},   [17] = {MSH_HEXAHEDRON, 20},  [18] = {MSH_PRISM, 15},
    [19] = {MSH_PYRAMID, 13},     [20] = {MSH_TRIANGLE, 9},     [21] = {MSH_TRIANGLE, 10},
    [22] = {MSH_TRIANGLE, 12},    [23] = {MSH_TRIANGLE, 15},    [24] = {MSH_TRIANGLE, 15},
    [25] = {MSH_TRIANGLE, 21},    [26] = {MSH_LINE, 4},         [27] = {MSH_LINE, 5},
    [28] = {MSH_LINE, 6},         [29] = {MSH_TETRAHEDRON, 20}, [30] = {MSH_TETRAHEDRON, 35},
    [31] = {MSH_TETRAHEDRON, 56}, [92] = {MSH_HEXAHEDRON, 64},  [93] = {MSH_HEXAHEDRON, 125},
};

MshType msh_type(int64_t number)
{
    return TYPES[number > 0 && number < LENGTH(TYPES) ? number : 0];
}
