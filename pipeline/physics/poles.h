/* Flat pole faces among a case's iron, and the coil's mirror images in them. */
#ifndef PHYSICS_POLES_H
#define PHYSICS_POLES_H

#include "physics/surroundings.h"

/* A pole is a face of a box or disc that has the whole coil in front of it, and that fills a cone of 45
 * degrees about its normal as seen from `centre`. Takes the nearest, and the nearest that lies opposite to
 * it. Fills at most MOST_IMAGES images, the coil itself first, and gives their number. */
size_t pole_images(const FemSettings *settings, const Vec3 *coil_points, size_t count, Vec3 centre,
                   Image *images);

#endif
