#include "physics/contours.h"

#include "base/memory.h"

/* A boundary's values may differ by this share of one turn's current, as they do after rounding in a file. */
static const double BOUNDARY_RIPPLE = 0.01;

/* A node counts as above a level only if it is strictly above. Every triangle is then crossed once or not at
 * all, whatever values coincide, and so every contour closes. */
typedef struct {
    const Surface *surface;
    double *psi;
    int *neighbours;
    size_t *last_level; /* for each triangle, one more than the last level that was traced through it */
    double same_point;  /* m */
} Tracer;

typedef struct {
    double least, greatest;
    bool seen;
} Span;

static bool span_is_flat(const Span *span, const StreamFunction *stream)
{
    if (span->greatest - span->least <= BOUNDARY_RIPPLE * fabs(stream->current))
        return true;
    for (size_t k = 0; k < stream->level_count; k++)
        if (span->least <= stream->levels[k] && stream->levels[k] < span->greatest)
            return false;
    return true;
}

/* Gives each boundary exactly one value, so that no contour can run off the edge. */
static bool flatten_boundaries(const StreamFunction *stream, double *psi, Error *error)
{
    const Surface *surface = &stream->surface;
    size_t count = 0;
    int *boundary = surface_boundaries(surface, &count, error);
    Span *spans = boundary ? memory_new(count, sizeof *spans, error) : NULL;
    bool ok = spans != NULL;
    for (size_t i = 0; ok && i < surface->node_count; i++) {
        if (boundary[i] < 0)
            continue;
        Span *span = &spans[boundary[i]];
        *span = span->seen ? (Span){fmin(span->least, psi[i]), fmax(span->greatest, psi[i]), true}
                           : (Span){psi[i], psi[i], true};
    }
    for (size_t b = 0; ok && b < count; b++)
        if (!span_is_flat(&spans[b], stream))
            ok = FAIL(error, STATUS_BAD_INPUT,
                      "the stream function runs from %.6g A to %.6g A along one edge of the surface, so "
                      "current would leave it; it must be constant along every edge",
                      spans[b].least, spans[b].greatest);
    for (size_t i = 0; ok && i < surface->node_count; i++)
        if (boundary[i] >= 0)
            psi[i] = (spans[boundary[i]].least + spans[boundary[i]].greatest) / 2;
    free(spans);
    free(boundary);
    return ok;
}

/* With the higher values on its left, the current leaves by the edge that rises through the level. */
static int exit_edge(const Tracer *tracer, size_t triangle, double level)
{
    const int *node = tracer->surface->triangles[triangle].node;
    for (int k = 0; k < 3; k++)
        if (tracer->psi[node[k]] <= level && tracer->psi[node[(k + 1) % 3]] > level)
            return k;
    return -1;
}

static Vec3 crossing(const Tracer *tracer, size_t triangle, int edge, double level)
{
    const int low = tracer->surface->triangles[triangle].node[edge];
    const int high = tracer->surface->triangles[triangle].node[(edge + 1) % 3];
    return vec3_mix(tracer->surface->nodes[low], tracer->surface->nodes[high],
                    (level - tracer->psi[low]) / (tracer->psi[high] - tracer->psi[low]));
}

/* Where nodes lie on the level, a contour stands still or runs out and back along mesh edges. Such points
 * carry no current. Returns how many points are left, at the start of the array. */
static size_t drop_idle_points(Vec3 *points, size_t count, double same)
{
    size_t end = 0;
    for (size_t i = 0; i < count; i++) {
        if (end >= 2 && vec3_distance(points[i], points[end - 2]) <= same)
            end--;
        else if (end == 0 || vec3_distance(points[i], points[end - 1]) > same)
            points[end++] = points[i];
    }
    size_t first = 0;
    while (end - first >= 3) {
        if (vec3_distance(points[first], points[end - 1]) <= same ||
            vec3_distance(points[first], points[end - 2]) <= same)
            end--;
        else if (vec3_distance(points[first + 1], points[end - 1]) <= same)
            first++;
        else
            break;
    }
    for (size_t i = first; i < end; i++)
        points[i - first] = points[i];
    return end - first;
}

static bool trace_one(Tracer *tracer, size_t start, double level, size_t stamp, double min_length, Wire *wire,
                      Error *error)
{
    if (!wire_begin_path(wire, tracer->surface->triangles[start].part, false, error))
        return false;
    for (size_t t = start; tracer->last_level[t] != stamp;) {
        tracer->last_level[t] = stamp;
        const int edge = exit_edge(tracer, t, level);
        const int next = edge < 0 ? -1 : tracer->neighbours[3 * t + (size_t)edge];
        if (next < 0)
            return FAIL(error, STATUS_FAILURE, "the contour at %.6g A does not close", level);
        if (!wire_add_point(wire, crossing(tracer, t, edge, level), error))
            return false;
        t = (size_t)next;
    }
    WirePath *path = &wire->paths[wire->path_count - 1];
    path->count = drop_idle_points(wire->points + path->first, path->count, tracer->same_point);
    wire->point_count = path->first + path->count;
    if (path->count < 3 || wire_path_length(wire, path) < min_length) {
        wire->point_count = path->first;
        wire->path_count--;
    }
    return true;
}

bool contours_trace(const StreamFunction *stream, double min_length, Wire *contours, Error *error)
{
    const Surface *surface = &stream->surface;
    double size = 0;
    for (size_t i = 0; i < surface->node_count; i++) {
        if (!isfinite(stream->psi[i]))
            return FAIL(error, STATUS_BAD_INPUT, "the stream function is not a number at node %zu", i);
        size = fmax(size, vec3_distance(surface->nodes[i], surface->nodes[0]));
    }
    Tracer tracer = {.surface = surface, .same_point = 1e-9 * size};
    tracer.psi = memory_copy(stream->psi, surface->node_count, sizeof *tracer.psi, error);
    tracer.neighbours = tracer.psi ? surface_neighbours(surface, error) : NULL;
    tracer.last_level = tracer.neighbours ? memory_new(surface->triangle_count, sizeof(size_t), error) : NULL;
    bool ok = tracer.last_level && flatten_boundaries(stream, tracer.psi, error);
    for (size_t k = 0; ok && k < stream->level_count; k++)
        for (size_t t = 0; ok && t < surface->triangle_count; t++)
            if (tracer.last_level[t] != k + 1 && exit_edge(&tracer, t, stream->levels[k]) >= 0)
                ok = trace_one(&tracer, t, stream->levels[k], k + 1, min_length, contours, error);
    free(tracer.psi);
    free(tracer.neighbours);
    free(tracer.last_level);
    return ok;
}
