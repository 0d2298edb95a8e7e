#include "tests/bench/baselines.h"

#include "base/constants.h"

void scalar_biot_savart(const Wire *wire, const Vec3 *points, size_t count, Vec3 *field)
{
    for (size_t k = 0; k < count; k++) {
        Vec3 sum = {0, 0, 0}, from = vec3_sub(wire->points[wire->point_count - 1], points[k]);
        double from_length = vec3_norm(from);
        for (size_t i = 0; i < wire->point_count; i++) {
            const Vec3 to = vec3_sub(wire->points[i], points[k]);
            const double to_length = vec3_norm(to), product = from_length * to_length;
            sum = vec3_add_scaled(sum, (from_length + to_length) / (product * (product + vec3_dot(from, to))),
                                  vec3_cross(from, to));
            from = to;
            from_length = to_length;
        }
        field[k] = vec3_scale(sum, MU0_OVER_4PI);
    }
}

static Vec3 potential_at(const Wire *wire, Vec3 point, double softening)
{
    Vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < wire->point_count; i++) {
        const Vec3 from = vec3_sub(wire->points[i], point),
                   to = vec3_sub(wire_next_point(wire, wire->paths, i), point);
        const double length = vec3_distance(from, to);
        const double ends = sqrt(vec3_dot(from, from) + softening) + sqrt(vec3_dot(to, to) + softening);
        sum = vec3_add_scaled(sum, log((ends + length) / (ends - length)) / length, vec3_sub(to, from));
    }
    return sum;
}

double scalar_neumann(const Wire *wire, double mean_distance)
{
    double sum = 0;
    for (size_t i = 0; i < wire->point_count; i++) {
        const Vec3 step = vec3_sub(wire_next_point(wire, wire->paths, i), wire->points[i]);
        for (int node = -1; node <= 1; node++) {
            const Vec3 point = vec3_add_scaled(wire->points[i], 0.5 + node * sqrt(0.15), step);
            sum += (node ? 5 : 8) * vec3_dot(step, potential_at(wire, point, mean_distance * mean_distance)) /
                   18;
        }
    }
    return MU0_OVER_4PI * sum;
}
