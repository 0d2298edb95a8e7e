/* Points on which a target is held and judged. */
#ifndef MODEL_SAMPLES_H
#define MODEL_SAMPLES_H

#include "model/case_target.h"

/* The figures of a coil are taken on this many points. */
enum { FIGURE_SAMPLES = 2000 };

/* Owns its arrays. */
typedef struct {
    Vec3 *points;   /* m */
    double *values; /* the target at unit strength, m^order: x for an X gradient; zero for a bare region */
    size_t count;
} Samples;

/* About `count` points spread evenly over the region's surface. A sphere gets exactly `count`, on the
 * Fibonacci lattice z = 1 - (2 i + 1) / count, azimuth pi (1 + sqrt 5)(i + 1/2); of many, the six that are
 * nearest to its axes lie on them. */
bool region_samples(const Region *region, size_t count, Samples *samples, Error *error);

/* The target's values on its region's surface; for a target that is a table, the table's own points. */
bool target_samples(const Target *target, size_t count, Samples *samples, Error *error);

/* The target at unit strength anywhere. Fails for a table. */
bool target_values(const Target *target, const Vec3 *points, size_t count, double *values, Error *error);

bool region_contains(const Region *region, Vec3 point);
void samples_free(Samples *samples);

#endif
