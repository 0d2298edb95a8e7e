/* Structured triangle meshes of plates and cylinders. Each is its own mirror image in every plane of the
 * part's frame, so that a symmetric problem gets a symmetric coil. */
#ifndef MODEL_PART_MESH_H
#define MODEL_PART_MESH_H

#include "model/surface.h"

/* Adds a rectangle, disc or cylinder with about `nodes` nodes to the surface, which may be zeroed. */
bool surface_add_part(Surface *surface, const Part *part, size_t nodes, Error *error);

/* The same, with so many cells along the longer side of the part as it lies flat. */
bool surface_add_cells(Surface *surface, const Part *part, size_t cells, Error *error);

/* Adds a rectangle on the grid lines u[0..columns] and v[0..rows], which rise (m, from its centre).
 * The nodes follow one another along u. The diagonals point away from the centre. */
bool surface_add_grid(Surface *surface, const Part *part, const double *u, size_t columns, const double *v,
                      size_t rows, Error *error);

/* Adds copies of another surface's parts. */
bool surface_append(Surface *surface, const Surface *more, Error *error);

#endif
