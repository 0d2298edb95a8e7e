/* What the kernels are measured against: the same integrals as one would first write them, scalar and on one
 * thread, built with the same compiler flags. Both take a wire of one path. */
#ifndef BENCH_BASELINES_H
#define BENCH_BASELINES_H

#include "model/wire.h"

void scalar_biot_savart(const Wire *wire, const Vec3 *points, size_t count, Vec3 *field);

/* Every pair of segments: the exact potential of one at three Gauss points of the other. */
double scalar_neumann(const Wire *wire, double mean_distance);

#endif
