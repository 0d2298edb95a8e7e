/* What a part of a user's surface is, and which way it faces. */
#ifndef MESH_SURFACE_SHAPE_H
#define MESH_SURFACE_SHAPE_H

#include "model/surface.h"

typedef struct {
    size_t boundary_count;
    int handles; /* 1 for a torus */
    bool turned; /* its triangles were all turned over, so as to face outward */
} Topology;

/* For a manifold, oriented surface of one part: turns it to face outward, and sets the part's frame, open
 * side and shape. With `recognise`, a rectangle, disc, annulus or cylinder is found to be one, so that it
 * can be machined; any other part is a mesh. */
bool shape_describe(Surface *surface, bool recognise, Topology *topology, Error *error);

#endif
