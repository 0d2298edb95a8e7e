/* A hierarchy of boxes round a surface's triangles, to find those near a place. */
#ifndef MESH_SURFACE_TREE_H
#define MESH_SURFACE_TREE_H

#include "model/surface.h"

typedef struct {
    Vec3 low, high;
} Bounds;

typedef struct TreeLeaf TreeLeaf;

/* The surface must stay as it is while the tree is used. Owns the rest. */
typedef struct {
    const Surface *surface;
    TreeLeaf *leaves;
    Bounds *bounds; /* the branches of i are 2 i and 2 i + 1; the root is 1 */
} Tree;

Bounds bounds_of(const Vec3 *points, size_t count, double margin);

bool tree_build(const Surface *surface, Tree *tree, Error *error);
void tree_free(Tree *tree);

/* Calls `visit` for at least every triangle that reaches into the bounds. */
void tree_visit(const Tree *tree, Bounds bounds, void (*visit)(size_t triangle, void *context),
                void *context);

/* The nearest point on those triangles of the part that do not face away from `normal`, which keeps the two
 * sides of a thin wall apart. The point itself if there is none. */
Vec3 tree_nearest(const Tree *tree, Vec3 point, Vec3 normal, int part);

Vec3 triangle_nearest(const Surface *surface, size_t triangle, Vec3 point);

#endif
