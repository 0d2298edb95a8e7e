/* A hash of cells, not a k-d tree: the reach is tiny and known, so a point costs about one look-up. */
#include "compare/places.h"

#include "base/memory.h"

#define CELL_IN_REACHES 24 /* most points then lie farther than the reach from their cell's walls */
#define CELL_PHASE 0.382   /* keeps the walls off round coordinates */

/* Chains of the places' first points. A link is a point's index plus one, and 0 ends a chain. */
typedef struct {
    const Vec3 *points;
    uint32_t *heads, *links;
    size_t mask;
    double reach;
} Grid;

static int64_t cell_of(const Grid *grid, Vec3 point, int axis, double margin)
{
    const double distance = vec3_component(point, axis) - vec3_component(grid->points[0], axis) + margin;
    return (int64_t)fmax(-1e15, fmin(1e15, floor(distance / (CELL_IN_REACHES * grid->reach) + CELL_PHASE)));
}

static uint32_t *head_of(const Grid *grid, int64_t x, int64_t y, int64_t z)
{
    uint64_t hash = (uint64_t)x * UINT64_C(0x9E3779B97F4A7C15) + (uint64_t)y * UINT64_C(0xBF58476D1CE4E5B9) +
                    (uint64_t)z * UINT64_C(0x94D049BB133111EB);
    hash = (hash ^ hash >> 29) * UINT64_C(0x9E3779B97F4A7C15);
    return &grid->heads[(hash >> 32) & grid->mask];
}

/* The link of a first point within reach, or 0. */
static uint32_t find_near(const Grid *grid, Vec3 point)
{
    int64_t from[3], to[3];
    for (int axis = 0; axis < 3; axis++) {
        from[axis] = cell_of(grid, point, axis, -grid->reach);
        to[axis] = cell_of(grid, point, axis, grid->reach);
    }
    for (int64_t x = from[0]; x <= to[0]; x++)
        for (int64_t y = from[1]; y <= to[1]; y++)
            for (int64_t z = from[2]; z <= to[2]; z++)
                for (uint32_t link = *head_of(grid, x, y, z); link; link = grid->links[link - 1])
                    if (vec3_distance(grid->points[link - 1], point) <= grid->reach)
                        return link;
    return 0;
}

uint32_t *places_find(const Vec3 *points, size_t count, double reach, size_t *place_count, Error *error)
{
    size_t slots = 16;
    while (slots < 2 * count)
        slots *= 2;
    Grid grid = {points, memory_new(slots + count, sizeof *grid.heads, error), NULL, slots - 1, reach};
    uint32_t *places = grid.heads ? memory_new(count, sizeof *places, error) : NULL;
    *place_count = 0;
    for (size_t i = 0; places && i < count; i++) {
        grid.links = grid.heads + slots;
        const Vec3 point = points[i];
        const uint32_t near = find_near(&grid, point);
        places[i] = near ? places[near - 1] : (uint32_t)(*place_count)++;
        if (near)
            continue;
        uint32_t *head = head_of(&grid, cell_of(&grid, point, 0, 0), cell_of(&grid, point, 1, 0),
                                 cell_of(&grid, point, 2, 0));
        grid.links[i] = *head;
        *head = (uint32_t)i + 1;
    }
    free(grid.heads);
    return places;
}
