// A structured grid on the unit cube, each cell cut into six tetrahedra around its main diagonal.
// It is what agca's refinement makes of `agca-meshgen cube`, but shares no code with it.
#pragma once

#include "base/vec3.h"

enum { CELL_ELEMENTS = 6, NOT_NUMBERED = -1 };

typedef struct {
    int c[3];
} Node;

// Nodes are numbered with x fastest, leaving out `margin` layers at each wall.
typedef struct {
    int cells; // per side
    int margin;
} Grid;

typedef struct {
    Node node[4];
    Vec3 gradient[4]; // of the basis functions, per cell width
} Element;

// The nodes per side that are numbered.
int grid_side(Grid grid);
int grid_node_count(Grid grid);
int grid_number(Grid grid, Node node);
Node grid_node(Grid grid, int number);
double grid_element_volume(Grid grid);

// The element of shape 0 to 5 that has `node` as its vertex 0 to 3.
Element grid_element(Node node, int shape, int vertex);

// The integrals of a piecewise linear function and of its square. It has the value
// `values[stride * number]` at numbered nodes, and zero at the others.
typedef struct {
    double sum, square;
} Integrals;
Integrals grid_integrate(Grid grid, const double *values, int stride);
