#include "report/draw/thin.h"

/* Douglas and Peucker's splitting is quadratic on a spiral, so it works on stretches of bounded length. */
enum { STRETCH = 256 };

/* The point between `first` and `last` that lies furthest from their chord; `last` if all are close. */
static size_t furthest(const Vec3 *points, size_t first, size_t last, double tolerance)
{
    const Vec3 a = points[first], b = points[last];
    size_t found = last;
    double greatest = tolerance * tolerance;
    for (size_t i = first + 1; i < last; i++) {
        const Vec3 off = vec3_sub(points[i], vec3_mix(a, b, segment_nearest(a, b, points[i])));
        if (vec3_dot(off, off) > greatest) {
            greatest = vec3_dot(off, off);
            found = i;
        }
    }
    return found;
}

static size_t thin_once(Vec3 *points, size_t count, double tolerance)
{
    size_t kept = 1, first = 0;
    while (first + 1 < count) {
        size_t ends[STRETCH], depth = 0;
        ends[depth++] = first + STRETCH < count ? first + STRETCH : count - 1;
        while (depth > 0) {
            const size_t split = furthest(points, first, ends[depth - 1], tolerance);
            if (split != ends[depth - 1]) {
                ends[depth++] = split;
                continue;
            }
            first = ends[--depth];
            points[kept++] = points[first];
        }
    }
    return kept;
}

size_t thin_line(Vec3 *points, size_t count, double tolerance, size_t most)
{
    if (count < 3)
        return count;
    count = thin_once(points, count, tolerance);
    for (int pass = 1; count > most && pass < 64; pass++)
        count = thin_once(points, count, ldexp(tolerance, pass));
    return count;
}
