#include "physics/clearance.h"

#include "base/memory.h"

/* Paths one after another, with a jump in `along` between them. */
typedef struct {
    Vec3 *points;
    double *along;
    double *rounds; /* at each point, the length of its path if that is closed, else infinity */
    size_t count;
    Overlaps overlaps;
} Chain;

static bool chain_init(Chain *chain, size_t room, Error *error)
{
    *chain = (Chain){.points = memory_new(room, sizeof(Vec3), error),
                     .along = memory_new(room, sizeof(double), error),
                     .rounds = memory_new(room, sizeof(double), error)};
    return chain->points && chain->along && chain->rounds;
}

static void chain_add(Chain *chain, const Wire *wire, double jump)
{
    for (const WirePath *path = wire->paths; path < wire->paths + wire->path_count; path++) {
        const double length = wire_path_length(wire, path);
        for (size_t i = 0; path->count > 0 && i < path->count + !path->open; i++) {
            const size_t k = chain->count++;
            chain->points[k] = wire->points[path->first + i % path->count];
            chain->rounds[k] = path->open ? INFINITY : length;
            const double step = k ? vec3_distance(chain->points[k - 1], chain->points[k]) : 0;
            chain->along[k] = k ? chain->along[k - 1] + (i ? step : 3 * step + jump) : 0;
        }
    }
}

static void chain_free(Chain *chain)
{
    free(chain->points);
    free(chain->along);
    free(chain->rounds);
    free(chain->overlaps.items);
}

bool wire_clearance(const Wire *wire, double width, Overlap *closest, Error *error)
{
    Chain chain;
    bool ok = chain_init(&chain, wire->point_count + wire->path_count, error);
    if (ok) /* a jump longer than any path tells two paths from the two ends of one */
        chain_add(&chain, wire, wire_length(wire) + 8 * width);
    ok = ok &&
         overlaps_find(chain.points, chain.along, chain.count, 2 * width, 3 * width, &chain.overlaps, error);
    *closest = (Overlap){.distance = 2 * width};
    for (size_t k = 0; ok && k < chain.overlaps.count; k++) {
        const Overlap *overlap = &chain.overlaps.items[k];
        const double round_the_back = chain.rounds[overlap->earlier] -
                                      (chain.along[overlap->later + 1] - chain.along[overlap->earlier]);
        if (overlap->distance < closest->distance && fabs(round_the_back) > 3 * width)
            *closest = *overlap;
    }
    chain_free(&chain);
    return ok;
}

bool wires_clearance(const Wire *first, const Wire *second, double reach, Overlap *closest, Error *error)
{
    Chain chain;
    bool ok = chain_init(
        &chain, first->point_count + first->path_count + second->point_count + second->path_count, error);
    size_t border = 0;
    if (ok) {
        chain_add(&chain, first, 8 * reach);
        border = chain.count;
        chain_add(&chain, second, 8 * reach);
    }
    ok =
        ok && overlaps_find(chain.points, chain.along, chain.count, reach, 3 * reach, &chain.overlaps, error);
    *closest = (Overlap){.distance = reach};
    for (size_t k = 0; ok && k < chain.overlaps.count; k++) {
        const Overlap *overlap = &chain.overlaps.items[k];
        if (overlap->earlier < border && overlap->later >= border && overlap->distance < closest->distance)
            *closest = *overlap;
    }
    chain_free(&chain);
    return ok;
}
