/* Contours of a stream function. */
#ifndef PHYSICS_CONTOURS_H
#define PHYSICS_CONTOURS_H

#include "model/surface.h"
#include "model/wire.h"

/* Adds to the wire one closed path for each contour of each level, in the direction of the current, with a
 * point on every mesh edge that it crosses. Contours shorter than `min_length` (m) are left out. */
bool contours_trace(const StreamFunction *stream, double min_length, Wire *contours, Error *error);

#endif
