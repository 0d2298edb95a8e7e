/* Inductance of filaments in free space, by Neumann's integral with the kernel 1 / sqrt(r² + g²), where g is
 * the geometric mean distance of the conductor's section from itself. */
#ifndef PHYSICS_NEUMANN_H
#define PHYSICS_NEUMANN_H

#include "model/wire.h"

/* H, of all paths in series. Segments may have any length. */
bool neumann_inductance(const Wire *wire, double mean_distance, double *inductance, Error *error);

bool neumann_mutual(const Wire *first, const Wire *second, double mean_distance, double *inductance,
                    Error *error);

#endif
