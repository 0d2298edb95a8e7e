/* The nearest of many points, segments and triangles, each of which may count as nearer or farther than it
 * is. For points alone, base/kdtree.h is quicker. */
#ifndef PHYSICS_NEAREST_H
#define PHYSICS_NEAREST_H

#include "base/error.h"
#include "base/vec3.h"

#include <stddef.h>

typedef struct {
    Vec3 corner[3];
    int corners;
    int tag;       /* the caller's */
    double offset; /* added to every distance from it, m */
    double floor;  /* the least that this sum counts as, m */
} Simplex;

typedef struct NearestBox NearestBox;

/* A zeroed Nearest is empty. Add to it, then build it, then ask. Owns its arrays. */
typedef struct {
    Simplex *items; /* building changes their order */
    size_t count, capacity;
    NearestBox *boxes;
} Nearest;

bool nearest_add(Nearest *nearest, Simplex item, Error *error);
bool nearest_build(Nearest *nearest, Error *error);

/* The least of the distances so counted, or INFINITY if there are no items. `item` may be NULL. */
double nearest_distance(const Nearest *nearest, Vec3 point, const Simplex **item);
void nearest_free(Nearest *nearest);

#endif
