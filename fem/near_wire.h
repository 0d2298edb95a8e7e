/* The inductance that smearing takes away. It comes only from pairs of current elements whose balls overlap,
 * and does not depend on iron, which no ball touches. */
#ifndef FEM_NEAR_WIRE_H
#define FEM_NEAR_WIRE_H

#include "physics/smearing.h"

typedef struct {
    double value, error;
} Estimate;

/* The mean of 1 / distance between the points of two balls whose centres lie r apart, 1/m. */
double ball_kernel(double r, double first_radius, double second_radius);

/* H. For a self inductance pass the same wire twice. `mean_distance` is that of the conductor's section from
 * itself, m. */
bool near_wire_inductance(const SmearedWire *first, const SmearedWire *second, double mean_distance,
                          Estimate *inductance, Error *error);

#endif
