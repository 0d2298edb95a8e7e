/* How many cores a run may use. */
#ifndef CLI_CORES_H
#define CLI_CORES_H

#include "base/error.h"

enum { MOST_JOBS = 4096 };

/* The value of --jobs; without one, the least of the affinity mask, the control group's quota and
 * OMP_NUM_THREADS. */
bool cores_choose(const char *jobs, int *cores, Error *error);

/* The processor time that the quotas of a control group and its parents allow, in cores, rounded up;
 * INT_MAX without a quota. `root` is where the groups are mounted, and `group` a path within it. */
int cores_of_group(const char *root, const char *group);

/* At most `wanted`, and no more than are idle now, but at least one. Threads that wait for each other on
 * busy cores are several times slower than one thread. */
int cores_idle(int wanted);

#endif
