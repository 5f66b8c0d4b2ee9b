#include "tests/bench/peer/grid.h"

#include <stddef.h>

// An element's vertices lie on a path along the three axes, in this order.
static const int AXES[CELL_ELEMENTS][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                           {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

int grid_side(Grid grid)
{
    return grid.cells + 1 - 2 * grid.margin;
}

int grid_node_count(Grid grid)
{
    return grid_side(grid) * grid_side(grid) * grid_side(grid);
}

int grid_number(Grid grid, Node node)
{
    int number = 0;
    for (int axis = 2; axis >= 0; axis--) {
        const int position = node.c[axis] - grid.margin;
        if (position < 0 || position >= grid_side(grid))
            return NOT_NUMBERED;
        number = number * grid_side(grid) + position;
    }
    return number;
}

Node grid_node(Grid grid, int number)
{
    Node node;
    for (int axis = 0; axis < 3; axis++, number /= grid_side(grid))
        node.c[axis] = grid.margin + number % grid_side(grid);
    return node;
}

double grid_element_volume(Grid grid)
{
    return 1 / (CELL_ELEMENTS * pow(grid.cells, 3));
}

Element grid_element(Node node, int shape, int vertex)
{
    Element element = {.node = {node}};
    for (int step = 0; step < vertex; step++)
        element.node[0].c[AXES[shape][step]]--;
    for (int step = 0; step < 3; step++) {
        const int axis = AXES[shape][step];
        element.node[step + 1] = element.node[step];
        element.node[step + 1].c[axis]++;
        element.gradient[step].c[axis] = -1;
        element.gradient[step + 1].c[axis] = 1;
    }
    return element;
}

Integrals grid_integrate(Grid grid, const double *values, int stride)
{
    const Grid cell_origins = {grid.cells - 1, 0};
    const double volume = grid_element_volume(grid);
    Integrals total = {0};
    for (int cell = 0; cell < grid_node_count(cell_origins); cell++)
        for (int shape = 0; shape < CELL_ELEMENTS; shape++) {
            const Element element = grid_element(grid_node(cell_origins, cell), shape, 0);
            double sum = 0, squares = 0;
            for (int v = 0; v < 4; v++) {
                const int number = grid_number(grid, element.node[v]);
                const double value =
                    number == NOT_NUMBERED ? 0 : values[(ptrdiff_t)stride * number];
                sum += value;
                squares += value * value;
            }
            total.sum += volume * sum / 4;
            total.square += volume * (squares + sum * sum) / 20;
        }
    return total;
}
