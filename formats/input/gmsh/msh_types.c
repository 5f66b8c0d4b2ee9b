#include "formats/input/gmsh/msh_types.h"

#include "base/memory.h"

#include <stdbool.h>

const MshShapeInfo MSH_SHAPES[MSH_SHAPE_COUNT] = {
    {0, "points"},     {1, "lines"},     {2, "triangles"}, {2, "quadrangles"},
    {3, "tetrahedra"}, {3, "hexahedra"}, {3, "prisms"},    {3, "pyramids"}};

enum { MAX_ORDER = 10 };

// Gmsh's numbers for the elements of order 1, 2 and so on. Those of an incomplete family have nodes
// only at their corners and on their edges.
static const struct {
    MshShape shape;
    bool complete;
    int numbers[MAX_ORDER];
} FAMILIES[] = {
    {MSH_POINT, true, {15}},
    {MSH_LINE, true, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    {MSH_TRIANGLE, true, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
    {MSH_TRIANGLE, false, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
    {MSH_QUADRANGLE, true, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
    {MSH_QUADRANGLE, false, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    {MSH_TETRAHEDRON, true, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}},
    {MSH_TETRAHEDRON, false, {4, 11, 137, 32, 33, 79, 80, 81, 82, 83}},
    {MSH_HEXAHEDRON, true, {5, 12, 92, 93, 94, 95, 96, 97, 98}},
    {MSH_HEXAHEDRON, false, {5, 17, 99, 100, 101, 102, 103, 104, 105}},
    {MSH_PRISM, true, {6, 13, 90, 91, 106, 107, 108, 109, 110}},
    {MSH_PRISM, false, {6, 18, 111, 112, 113, 114, 115, 116, 117}},
    {MSH_PYRAMID, true, {7, 14, 118, 119, 120, 121, 122, 123, 124}},
    {MSH_PYRAMID, false, {7, 19, 125, 126, 127, 128, 129, 130, 131}},
};

static int node_count(MshShape shape, bool complete, int order)
{
    static const int CORNERS[MSH_SHAPE_COUNT] = {1, 2, 3, 4, 4, 8, 6, 5};
    static const int EDGES[MSH_SHAPE_COUNT] = {0, 1, 3, 4, 6, 12, 9, 8};
    const int n = order + 1, triangle = n * (n + 1) / 2;
    const int all[MSH_SHAPE_COUNT] = {1,
                                      n,
                                      triangle,
                                      n * n,
                                      triangle * (n + 2) / 3,
                                      n * n * n,
                                      triangle * n,
                                      triangle * (2 * n + 1) / 3};
    return complete ? all[shape] : CORNERS[shape] + EDGES[shape] * (order - 1);
}

MshType msh_type(int64_t number)
{
    for (int order = 1; order <= MAX_ORDER && number > 0; order++)
        for (int f = 0; f < LENGTH(FAMILIES); f++)
            if (FAMILIES[f].numbers[order - 1] == number)
                return (MshType){FAMILIES[f].shape,
                                 node_count(FAMILIES[f].shape, FAMILIES[f].complete, order)};
    return (MshType){0};
}
