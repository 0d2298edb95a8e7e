/* Which readings of a scan were taken at the same point. */
#ifndef COMPARE_PLACES_H
#define COMPARE_PLACES_H

#include "base/error.h"
#include "base/vec3.h"

#include <stddef.h>
#include <stdint.h>

/* For each point the number of its place, counted in the order of the first visits. A point belongs to an
 * earlier place if it lies within `reach` of that place's first point. The caller frees the result. */
uint32_t *places_find(const Vec3 *points, size_t count, double reach, size_t *place_count, Error *error);

#endif
