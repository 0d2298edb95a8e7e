/* How near wires come to themselves and to each other, centre to centre. Of the result, `distance` and `at`
 * count. */
#ifndef PHYSICS_CLEARANCE_H
#define PHYSICS_CLEARANCE_H

#include "model/wire.h"
#include "physics/overlaps.h"

/* Between stretches more than three widths apart along the wire, up to two widths. */
bool wire_clearance(const Wire *wire, double width, Overlap *closest, Error *error);

/* Between two wires, up to `reach`. */
bool wires_clearance(const Wire *first, const Wire *second, double reach, Overlap *closest, Error *error);

#endif
