/* The field of filaments in free space, exact for straight segments. */
#ifndef PHYSICS_BIOT_SAVART_H
#define PHYSICS_BIOT_SAVART_H

#include "model/wire.h"

/* B per ampere at each point, T/A. A segment adds nothing at a point on its own line. The result does not
 * depend on the number of threads. */
bool biot_savart(const Wire *wire, const Vec3 *points, size_t count, Vec3 *field, Error *error);

/* Net force (N/A/T) and torque about the origin (N m/A/T) on the wire's copper in a uniform field along
 * b0. */
void wire_force_and_torque(const Wire *wire, Vec3 b0, Vec3 *force, Vec3 *torque);

#endif
