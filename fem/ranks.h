/* The processes that share a solve. With COILWRIGHT_MPI they are the ranks of MPI; without it there is one.
 * Rank 0 runs the stage, and the others only serve its solves. All ranks make each call together. */
#ifndef FEM_RANKS_H
#define FEM_RANKS_H

#include "base/error.h"

#include <stddef.h>

bool ranks_start(Error *error);
void ranks_stop(void);

int ranks_own(void);
int ranks_count(void);

/* How many of `count` items fall to this rank. */
size_t ranks_share(size_t count);

/* From rank 0 to all. */
void ranks_broadcast(void *bytes, size_t size);

/* Hands each rank but 0 its share of rank 0's `count` items. Rank 0 keeps the first share where it is. */
void ranks_deal(const void *items, void *share, size_t count, size_t size);

/* True if it is true on every rank. */
bool ranks_agree(bool ok);

/* The least over all ranks of `bytes` divided among the ranks of its machine. */
double ranks_least_memory(double bytes);

#endif
