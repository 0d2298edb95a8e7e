/* Allocation that reports failure as an Error. Release everything with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed room for `count` items; never NULL on success, even for no items. */
void *memory_new(size_t count, size_t size, Error *error);

void *memory_copy(const void *items, size_t count, size_t size, Error *error);

/* Makes room for `needed` items in the array whose pointer stands at `array_address`, by doubling.
 * New room is left unset, and so costs nothing until it is used. On failure the array is unchanged. */
bool memory_grow(void *array_address, size_t *capacity, size_t needed, size_t size, Error *error);

/* The same, with the new room zeroed. */
bool memory_reserve(void *array_address, size_t *capacity, size_t needed, size_t size, Error *error);

#endif
