#include "fem/conductor/strip.h"

#include "base/memory.h"

/* At fineness 1: the most that an edge turns from rung to rung, rad, and the first step from a bend, in
 * widths. */
#define MOST_TURN 0.16
#define FIRST_STEP 0.2

/* Stretches that lie more than this many widths apart along the track are kept apart by the cut. */
#define MERGING_REACH 2.0

/* A point counts as covered by the copper if it lies this share of the half width inside. */
#define COVERED 0.005

typedef struct {
    const RoutePoint *points;
    size_t count;
    double fineness;
    Strip *strip;
} Track;

static Vec3 segment_step(const Track *track, size_t segment)
{
    return vec3_sub(track->points[segment + 1].position, track->points[segment].position);
}

/* Unit vectors from the centre to where the disc touches the edges. They lean back where the track widens. */
static Rung edge_directions(const Track *track, size_t segment, Vec3 up)
{
    const Vec3 step = segment_step(track, segment), along = vec3_unit(step),
               left = vec3_unit(vec3_cross(up, along));
    const double widening =
        (track->points[segment + 1].width - track->points[segment].width) / (2 * vec3_norm(step));
    const double lean = fmax(-0.95, fmin(0.95, widening)), across = sqrt(1 - lean * lean);
    const Vec3 back = vec3_scale(along, -lean);
    return (Rung){{vec3_add_scaled(back, across, left), vec3_add_scaled(back, -across, left)}, segment};
}

static bool add_rung(Strip *strip, Vec3 centre, double width, Rung directions, Error *error)
{
    if (!memory_reserve(&strip->rungs, &strip->capacity, strip->count + 1, sizeof *strip->rungs, error))
        return false;
    for (int side = 0; side < 2; side++)
        directions.ends[side] = vec3_add_scaled(centre, width / 2, directions.ends[side]);
    strip->rungs[strip->count++] = directions;
    return true;
}

/* The rungs at one point of the route: one for a slight bend, else a fan. */
static bool add_corner(const Track *track, size_t index, Error *error)
{
    const RoutePoint *point = &track->points[index];
    const Rung before = edge_directions(track, index > 0 ? index - 1 : 0, point->up);
    const Rung after = edge_directions(track, index + 1 < track->count ? index : index - 1, point->up);
    double turns[2], widest = 0;
    for (int side = 0; side < 2; side++) {
        turns[side] = atan2(vec3_dot(vec3_cross(before.ends[side], after.ends[side]), point->up),
                            vec3_dot(before.ends[side], after.ends[side]));
        widest = fmax(widest, fabs(turns[side]));
    }
    const int steps = (int)floor(widest * track->fineness / MOST_TURN + 0.5);
    for (int k = 0; k <= steps; k++) {
        Rung rung = after;
        for (int side = 0; side < 2; side++) {
            const double angle = turns[side] * (steps > 0 ? (double)k / steps : 0.5);
            const Vec3 from = before.ends[side];
            rung.ends[side] =
                vec3_add_scaled(vec3_scale(from, cos(angle)), sin(angle), vec3_cross(point->up, from));
        }
        if (!add_rung(track->strip, point->position, point->width, rung, error))
            return false;
    }
    return true;
}

/* Between two points the rungs start close, since a bend disturbs the current for about a width, and then
 * spread as far as the change of width allows. */
static bool add_between(const Track *track, size_t segment, Error *error)
{
    const RoutePoint *start = &track->points[segment], *end = start + 1;
    const double length = vec3_distance(start->position, end->position),
                 width = fmin(start->width, end->width);
    const double longest = 0.1 * width * length / fmax(fabs(end->width - start->width), 1e-3 * width);
    for (double along = 0;;) {
        const double from_bend = fmin(along, (length - along) / 2);
        const double step = fmin(fmax(FIRST_STEP * width, from_bend - width / 2), longest) / track->fineness;
        if (along + 1.2 * step >= length)
            return true;
        along += fmin(step, (length - along) / 2);
        const double t = along / length;
        const Rung directions = edge_directions(track, segment, vec3_unit(vec3_mix(start->up, end->up, t)));
        if (!add_rung(track->strip, vec3_mix(start->position, end->position, t),
                      start->width + t * (end->width - start->width), directions, error))
            return false;
    }
}

/* How far a point lies inside the copper of one segment, as a share of the half width there. */
static double depth_in_segment(const Track *track, size_t segment, Vec3 point)
{
    const RoutePoint *start = &track->points[segment], *end = start + 1;
    const Vec3 step = segment_step(track, segment), offset = vec3_sub(point, start->position);
    const double length = vec3_norm(step), along = vec3_dot(offset, step) / length;
    const double across = sqrt(fmax(0, vec3_dot(offset, offset) - along * along));
    const double lean = (end->width - start->width) / (2 * length);
    const double best = fabs(lean) < 1 ? along + across * lean / sqrt(1 - lean * lean)
                        : lean > 0     ? length
                                       : 0;
    const double place = fmax(0, fmin(length, best));
    return 1 - hypot(across, along - place) / (start->width / 2 + lean * place);
}

static bool is_covered(const Track *track, size_t segment, Vec3 point)
{
    const double reach = MERGING_REACH * fmax(track->points[segment].width, track->points[segment + 1].width);
    double gone = -vec3_norm(segment_step(track, segment));
    for (size_t k = segment; k + 1 < track->count && gone < reach; k++) {
        if (depth_in_segment(track, k, point) > COVERED)
            return true;
        gone += vec3_norm(segment_step(track, k));
    }
    gone = 0;
    for (size_t k = segment; k-- > 0 && gone < reach;) {
        if (depth_in_segment(track, k, point) > COVERED)
            return true;
        gone += vec3_norm(segment_step(track, k));
    }
    return false;
}

/* Where the edge, on its way from a free end of a rung to a covered one, meets the other stretch's edge. */
static Vec3 edge_corner(const Track *track, const Rung *free_rung, const Rung *covered_rung, int side)
{
    Vec3 outside = free_rung->ends[side], inside = covered_rung->ends[side];
    for (int i = 0; i < 12; i++) {
        const Vec3 middle = vec3_mix(outside, inside, 0.5);
        *(is_covered(track, free_rung->segment, middle) ? &inside : &outside) = middle;
    }
    return outside;
}

/* Moves the ends that other copper covers to the corner of the copper, and lets no end fall behind the last.
 */
static void mend_edge(const Track *track, int side)
{
    Rung *rungs = track->strip->rungs;
    const size_t count = track->strip->count;
    for (size_t i = 1; i + 1 < count; i++) {
        size_t end = i;
        while (end + 1 < count && is_covered(track, rungs[end].segment, rungs[end].ends[side]))
            end++;
        if (end == i)
            continue;
        const Vec3 corner = vec3_mix(edge_corner(track, &rungs[i - 1], &rungs[i], side),
                                     edge_corner(track, &rungs[end], &rungs[end - 1], side), 0.5);
        for (; i < end; i++)
            rungs[i].ends[side] = corner;
    }
    for (size_t i = 1; i < count; i++) {
        const Vec3 forward = vec3_cross(vec3_sub(rungs[i - 1].ends[0], rungs[i - 1].ends[1]),
                                        track->points[rungs[i].segment].up);
        if (vec3_dot(vec3_sub(rungs[i].ends[side], rungs[i - 1].ends[side]), forward) < 0)
            rungs[i].ends[side] = rungs[i - 1].ends[side];
    }
}

/* A rung that lies on the one before it would make an element of no area. */
static void drop_repeats(Strip *strip)
{
    size_t kept = 1;
    for (size_t i = 1; i < strip->count; i++) {
        const Rung *last = &strip->rungs[kept - 1], *rung = &strip->rungs[i];
        const Vec3 across = vec3_sub(last->ends[1], last->ends[0]);
        double advance = 0;
        for (int side = 0; side < 2; side++)
            advance += vec3_norm(vec3_cross(vec3_sub(rung->ends[side], last->ends[side]), across));
        if (advance > 1e-6 * vec3_dot(across, across))
            strip->rungs[kept++] = *rung;
    }
    strip->count = kept;
}

bool strip_build(const RoutePoint *points, size_t count, double fineness, Strip *strip, Error *error)
{
    const Track track = {points, count, fineness, strip};
    strip->count = 0;
    for (size_t i = 0; i < count; i++)
        if (!add_corner(&track, i, error) || (i + 1 < count && !add_between(&track, i, error)))
            return false;
    mend_edge(&track, 0);
    mend_edge(&track, 1);
    drop_repeats(strip);
    return true;
}

void strip_free(Strip *strip)
{
    free(strip->rungs);
    *strip = (Strip){0};
}
