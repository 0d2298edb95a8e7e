/* Quadrature rules on the interval and on the ball. */
#ifndef FEM_QUADRATURE_H
#define FEM_QUADRATURE_H

#include "base/vec3.h"

#include <stddef.h>

enum { GAUSS_MOST_POINTS = 24 };

/* Gauss-Legendre on [0, 1]. */
void gauss_rule(int count, double *places, double *weights);

static inline size_t ball_rule_count(int shells, int rings)
{
    return (size_t)shells * (size_t)rings * 2 * (size_t)rings;
}

/* The mean over the unit ball, exact for spherical harmonics of degree below 2 rings. Each shell is turned
 * in its own way, which `seed` chooses, so that no two points line up with each other or with a mesh. */
void ball_rule(int shells, int rings, int seed, Vec3 *points, double *weights);

#endif
