#include "model/route.h"

#include "base/memory.h"

#include <string.h>

enum { ROUTE_FORMAT = 1, POINT_COLUMNS = 9 };

bool route_to_wire(const Route *route, Wire *wire, Error *error)
{
    *wire = (Wire){0};
    bool ok = wire_begin_path(wire, -1, true, error);
    for (size_t i = 0; ok && i < route->point_count; i++)
        ok = wire_add_point(wire, route->points[i].position, error);
    if (!ok)
        wire_free(wire);
    return ok;
}

static NumberRows point_rows(size_t count)
{
    return (NumberRows){.key = "points", .columns = POINT_COLUMNS, .places = WIRE_DECIMALS, .rows = count};
}

bool route_write(const Route *route, const char *path, Error *error)
{
    NumberRows points = point_rows(route->point_count);
    points.values = memory_new(points.rows * POINT_COLUMNS, sizeof(double), error);
    if (!points.values)
        return false;
    for (size_t i = 0; i < points.rows; i++) {
        const RoutePoint *p = &route->points[i];
        const double row[POINT_COLUMNS] = {p->position.x, p->position.y, p->position.z, p->up.x, p->up.y,
                                           p->up.z,       p->depth,      p->width,      p->part};
        memcpy(points.values + i * POINT_COLUMNS, row, sizeof row);
    }
    json_t *document = document_new("route", ROUTE_FORMAT), *crossings = json_array();
    for (const Crossing *c = route->crossings; c < route->crossings + route->crossing_count; c++)
        json_array_append_new(crossings, json_pack("[iiii]", (int)c->under_first, (int)c->under_last,
                                                   (int)c->over_first, (int)c->over_last));
    json_object_set_new(document, "parts", parts_to_json(route->parts, route->part_count));
    json_object_set_new(document, "crossings", crossings);
    const bool ok = document_write_rows(document, &points, 1, path, error);
    free(points.values);
    return ok;
}

static bool point_from_row(const double *n, size_t part_count, RoutePoint *point)
{
    for (int k = 0; k < POINT_COLUMNS; k++)
        if (fabs(n[k]) > 1e4)
            return false;
    *point = (RoutePoint){{n[0], n[1], n[2]}, {n[3], n[4], n[5]}, n[6], n[7], (int)n[8]};
    return n[8] >= -1 && n[8] < (double)part_count;
}

static bool crossing_from_json(const json_t *array, size_t point_count, Crossing *crossing)
{
    double n[4];
    if (!json_to_numbers(array, n, 4) || n[0] < 0 || n[1] < n[0] || n[2] < 0 || n[3] < n[2] ||
        fmax(n[1], n[3]) >= (double)point_count)
        return false;
    *crossing = (Crossing){(size_t)n[0], (size_t)n[1], (size_t)n[2], (size_t)n[3]};
    return true;
}

static bool route_from_json(const json_t *document, const NumberRows *points, Route *route, Error *error)
{
    const json_t *crossings = json_object_get(document, "crossings");
    route->point_count = points->rows;
    route->crossing_count = json_array_size(crossings);
    route->points = memory_new(route->point_count, sizeof *route->points, error);
    route->crossings = memory_new(route->crossing_count, sizeof *route->crossings, error);
    route->parts = parts_from_json(json_object_get(document, "parts"), &route->part_count, error);
    if (!route->points || !route->crossings || !route->parts)
        return false;
    for (size_t i = 0; i < route->point_count; i++)
        if (!point_from_row(points->values + i * POINT_COLUMNS, route->part_count, &route->points[i]))
            return FAIL(error, STATUS_BAD_INPUT, "point %zu is damaged", i);
    for (size_t i = 0; i < route->crossing_count; i++)
        if (!crossing_from_json(json_array_get(crossings, i), route->point_count, &route->crossings[i]))
            return FAIL(error, STATUS_BAD_INPUT, "crossing %zu is damaged", i);
    return route->point_count >= 2 || FAIL(error, STATUS_BAD_INPUT, "the route has no points");
}

bool route_read(const char *path, Route *route, Error *error)
{
    *route = (Route){0};
    NumberRows points = point_rows(0);
    json_t *document = document_read_rows(path, "route", ROUTE_FORMAT, &points, 1, error);
    const bool ok = document && route_from_json(document, &points, route, error);
    free(points.values);
    if (!ok)
        route_free(route);
    return document_close(document, ok, path, error);
}

void route_free(Route *route)
{
    free(route->points);
    free(route->parts);
    free(route->crossings);
    *route = (Route){0};
}
