/* The copper of a stretch of track, as rungs from one edge to the other. The copper is all that a disc covers
 * whose centre runs along the route and whose diameter is the track's width there; both ends are cut square.
 */
#ifndef FEM_CONDUCTOR_STRIP_H
#define FEM_CONDUCTOR_STRIP_H

#include "model/route.h"

/* Rungs do not cross. On the inside of a tight bend several meet in the corner of the copper. */
typedef struct {
    Vec3 ends[2];   /* on the left edge and the right one, m */
    size_t segment; /* of the route, from which it was struck */
} Rung;

/* Owns its array. */
typedef struct {
    Rung *rungs;
    size_t count, capacity;
} Strip;

/* Replaces the strip's rungs with those of at least two points, of which no neighbours coincide. Rungs lie
 * closer together in proportion to `fineness`, from 1 up. */
bool strip_build(const RoutePoint *points, size_t count, double fineness, Strip *strip, Error *error);
void strip_free(Strip *strip);

#endif
