/* Values on a regular grid, drawn as filled contours. */
#ifndef REPORT_DRAW_GRID_H
#define REPORT_DRAW_GRID_H

#include "report/draw/axes.h"

/* The outermost nodes lie on the ends of the ranges. Owns its values. */
typedef struct {
    int columns, rows; /* at least two of each */
    Range x, y;
    double *values; /* row after row, from the low ends; NAN where there is none */
} Grid;

/* Every value starts as NAN. */
bool grid_new(Grid *grid, int columns, int rows, Range x, Range y, Error *error);
void grid_free(Grid *grid);

static inline size_t grid_size(const Grid *grid)
{
    return (size_t)grid->columns * (size_t)grid->rows;
}

static inline size_t grid_index(const Grid *grid, int column, int row)
{
    return (size_t)row * (size_t)grid->columns + (size_t)column;
}

/* Between the grid's coordinates and (column, row), which need not be whole. */
Point grid_place(const Grid *grid, double column, double row);
Point grid_locate(const Grid *grid, Point place);

Point grid_node(const Grid *grid, size_t index);

/* The index of the node nearest to a place. */
size_t grid_nearest(const Grid *grid, Point place);

Range grid_range(const Grid *grid);

/* A grid with `factor` times as many cells each way, by Catmull-Rom splines through the values. */
bool grid_refine(const Grid *grid, int factor, Grid *fine, Error *error);

/* Gives each empty node beside a filled one the mean of its filled neighbours. */
bool grid_spread(Grid *grid, Error *error);

/* Adds to the current path the outline of the area whose values are at least `level`. */
void grid_outline(const Grid *grid, double level, const Axes *axes);

void grid_paint(const Grid *grid, const Palette *palette, const Axes *axes);

#endif
