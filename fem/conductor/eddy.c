#include "fem/conductor/eddy.h"

#include "base/memory.h"
#include "physics/biot_savart.h"

enum { STATIONS = 4000, MOST_WIDTHS = 8 };

/* Sections are solved at widths that differ by at most this factor, and interpolated between. */
#define WIDTH_STEP 1.5

/* Places that each stand for an equal length of the conductor. */
typedef struct {
    Vec3 points[STATIONS], tangents[STATIONS], normals[STATIONS], fields[STATIONS];
    double widths[STATIONS];
    size_t count;
    double least_width, most_width;
    size_t width_count;
    SectionResponse responses[MOST_WIDTHS][LADDER_STEPS];
} Stations;

/* A station keeps a width away from the segment's ends, where a filament's field has no bound. */
static void add_station(const Wire *wire, const WirePath *path, size_t index, double along,
                        const Route *route, double width, Stations *stations)
{
    const Vec3 start = wire->points[path->first + index],
               step = vec3_sub(wire_next_point(wire, path, index), start);
    const double length = vec3_norm(step);
    const size_t k = stations->count++;
    if (route) {
        const RoutePoint *point = &route->points[index],
                         *next = &route->points[(index + 1) % route->point_count];
        width = point->width + along / length * (next->width - point->width);
        stations->normals[k] = point->up;
    }
    const double margin = fmin(width, length / 2);
    stations->points[k] = vec3_add_scaled(start, fmax(margin, fmin(length - margin, along)) / length, step);
    stations->tangents[k] = vec3_unit(step);
    stations->widths[k] = width;
    stations->least_width = k == 0 ? width : fmin(stations->least_width, width);
    stations->most_width = fmax(stations->most_width, width);
}

static void place_stations(const Wire *wire, const Route *route, double width, Stations *stations)
{
    const double spacing = wire_length(wire) / STATIONS;
    double along = spacing / 2;
    for (const WirePath *path = wire->paths; path < wire->paths + wire->path_count; path++) {
        for (size_t i = 0; i + (path->open ? 1 : 0) < path->count; i++) {
            const double length =
                vec3_distance(wire->points[path->first + i], wire_next_point(wire, path, i));
            while (along < length && stations->count < STATIONS) {
                add_station(wire, path, i, along, route, width, stations);
                along += spacing;
            }
            along -= length;
        }
    }
}

static bool solve_sections(const Conductor *conductor, const double *frequencies, Stations *stations,
                           Error *error)
{
    const double ratio = stations->most_width / stations->least_width;
    stations->width_count = (size_t)fmin(MOST_WIDTHS, 1 + ceil(log(ratio) / log(WIDTH_STEP)));
    for (size_t i = 0; i < stations->width_count; i++) {
        const double width =
            stations->least_width * (i > 0 ? pow(ratio, (double)i / (double)(stations->width_count - 1)) : 1);
        if (!section_responses(conductor, width, frequencies, LADDER_STEPS, stations->responses[i], error))
            return false;
    }
    return true;
}

/* Every response is close to a power of the width. */
static double power_mix(double low, double high, double t)
{
    return t > 0 && low > 0 && high > 0 ? low * pow(high / low, t) : low;
}

static void add_effect(EddyEffect *sum, double weight, EddyEffect low, EddyEffect high, double t)
{
    sum->added_resistance += weight * power_mix(low.added_resistance, high.added_resistance, t);
    sum->lost_inductance += weight * power_mix(low.lost_inductance, high.lost_inductance, t);
}

static void add_effects(const Stations *stations, size_t k, double length, EddyLadder *ladder)
{
    const size_t last = stations->width_count - 1;
    const double place = last > 0 ? (double)last * log(stations->widths[k] / stations->least_width) /
                                        log(stations->most_width / stations->least_width)
                                  : 0;
    const size_t below = (size_t)place, above = below < last ? below + 1 : last;
    const double t = place - (double)below;

    const Vec3 field = vec3_reject(stations->fields[k], stations->tangents[k]), normal = stations->normals[k];
    const double square = vec3_dot(field, field);
    const double normal_square =
        vec3_norm(normal) > 0 ? fmin(square, pow(vec3_dot(field, normal), 2)) : square / 2;
    for (size_t i = 0; i < LADDER_STEPS; i++) {
        const SectionResponse *low = &stations->responses[below][i], *high = &stations->responses[above][i];
        add_effect(&ladder->skin[i], length, low->skin, high->skin, t);
        add_effect(&ladder->proximity[i], length * (square - normal_square), low->along_width,
                   high->along_width, t);
        add_effect(&ladder->proximity[i], length * normal_square, low->along_height, high->along_height, t);
        ladder->internal_inductance[i] +=
            length * power_mix(low->internal_inductance, high->internal_inductance, t);
    }
}

bool eddy_ladder(const Wire *wire, const Route *route, const Conductor *conductor, EddyLadder *ladder,
                 Error *error)
{
    *ladder = (EddyLadder){0};
    for (size_t i = 0; i < LADDER_STEPS; i++)
        ladder->frequencies[i] = pow(10, 1 + (double)i / 10);
    Stations *stations = memory_new(1, sizeof *stations, error);
    if (!stations)
        return false;
    place_stations(wire, route, conductor->width, stations);
    const bool ok = (stations->count > 0 || FAIL(error, STATUS_BAD_INPUT, "the wire has no length")) &&
                    biot_savart(wire, stations->points, stations->count, stations->fields, error) &&
                    solve_sections(conductor, ladder->frequencies, stations, error);
    const double length = wire_length(wire);
    for (size_t k = 0; ok && k < stations->count; k++)
        add_effects(stations, k, length / (double)stations->count, ladder);
    free(stations);
    return ok;
}
