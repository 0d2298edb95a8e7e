/* Meshing a user's surface anew, with even triangles. */
#ifndef MESH_SURFACE_REMESH_H
#define MESH_SURFACE_REMESH_H

#include "model/surface.h"

/* Refines or coarsens a manifold, oriented surface to about `nodes` nodes, all of which lie on the old one.
 * Boundaries, creases and their corners stay. Triangles are smaller at tight bends and small holes. */
bool surface_remesh(Surface *surface, size_t nodes, Error *error);

/* True if the triangles are fit for a design as they are: no slivers, and none much larger than in an even
 * mesh of `nodes` nodes. */
bool surface_is_even(const Surface *surface, size_t nodes);

double surface_area(const Surface *surface);

#endif
