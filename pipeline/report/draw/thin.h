#ifndef REPORT_DRAW_THIN_H
#define REPORT_DRAW_THIN_H

#include "base/vec3.h"

#include <stddef.h>

/* Drops, in place, the points that lie within `tolerance` of the line through those that stay, and returns
 * how many stay. Both ends stay. The tolerance grows as far as it must to leave no more than `most` (>= 2).
 */
size_t thin_line(Vec3 *points, size_t count, double tolerance, size_t most);

#endif
