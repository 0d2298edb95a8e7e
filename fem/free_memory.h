#ifndef FEM_FREE_MEMORY_H
#define FEM_FREE_MEMORY_H

/* The bytes that this process can still take: the least that the machine, its control groups (as a cluster's
 * job or a container has them) and its own limit leave. */
double free_memory(void);

#endif
