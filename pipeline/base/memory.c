#include "base/memory.h"

#include <stdint.h>
#include <string.h>

static void report_exhausted(size_t count, size_t size, Error *error)
{
    error_set(error, STATUS_FAILURE, "out of memory: could not get %.0f MB more",
              (double)count * (double)size / 1e6);
}

void *memory_new(size_t count, size_t size, Error *error)
{
    void *items = calloc(count > 0 ? count : 1, size);
    if (!items)
        report_exhausted(count, size, error);
    return items;
}

void *memory_copy(const void *items, size_t count, size_t size, Error *error)
{
    void *copy = memory_new(count, size, error);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

bool memory_grow(void *array_address, size_t *capacity, size_t needed, size_t size, Error *error)
{
    if (needed <= *capacity)
        return true;
    const size_t doubled = *capacity < 8 ? 16 : 2 * *capacity;
    const size_t count = needed > doubled ? needed : doubled;
    char *items;
    memcpy(&items, array_address, sizeof items);
    items = count <= SIZE_MAX / size ? realloc(items, count * size) : NULL;
    if (!items) {
        report_exhausted(count, size, error);
        return false;
    }
    memcpy(array_address, &items, sizeof items);
    *capacity = count;
    return true;
}

bool memory_reserve(void *array_address, size_t *capacity, size_t needed, size_t size, Error *error)
{
    const size_t before = *capacity;
    if (needed <= before)
        return true;
    if (!memory_grow(array_address, capacity, needed, size, error))
        return false;
    char *items;
    memcpy(&items, array_address, sizeof items);
    memset(items + before * size, 0, (*capacity - before) * size);
    return true;
}
