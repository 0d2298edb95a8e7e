/* Plots of a coil's parts. */
#ifndef REPORT_PLOT_WINDING_H
#define REPORT_PLOT_WINDING_H

#include "report/plot/shapes.h"

/* The stream function in turns, under its contours. All parts of a coil share one scale. */
Drawing plot_stream(const Shapes *shapes, const View *view);

/* The routed wire on one part, with the direction of its current. */
Drawing plot_winding(const Shapes *shapes, const View *view);

/* A wire that lies on no part, seen along x, y or z. */
Drawing plot_projection(const Shapes *shapes, int axis);

/* The routed wire on one part, coloured by a value for each point of the route. */
Drawing plot_along_wire(const Shapes *shapes, const View *view, const double *values, const Palette *palette);

#endif
