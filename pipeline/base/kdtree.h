/* Finding the points near a place. */
#ifndef BASE_KDTREE_H
#define BASE_KDTREE_H

#include "base/error.h"
#include "base/vec3.h"

#include <stddef.h>

typedef struct KdTree KdTree;

/* Copies the points. */
KdTree *kdtree_new(const Vec3 *points, size_t count, Error *error);
void kdtree_free(KdTree *tree);

/* Gets a point's index and distance, and the radius of the search. Returns the radius with which to go on:
 * the same to see every point within it, `distance` to home in on the nearest. */
typedef double KdVisitor(void *context, size_t index, double distance, double radius);

void kdtree_search(const KdTree *tree, Vec3 centre, double radius, KdVisitor *visit, void *context);

#endif
