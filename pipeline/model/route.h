/* The routed wire as it lies in its parts: the points of wire.csv, each with its place in a groove.
 * The wire is laid from its first point to its last, one part after another. Wherever it meets itself, the
 * stretch that is laid first lies deeper. A part's wire enters and leaves at one place on the edge of its
 * stock, in one groove. */
#ifndef MODEL_ROUTE_H
#define MODEL_ROUTE_H

#include "model/part.h"
#include "model/wire.h"

typedef struct {
    Vec3 position; /* of the conductor's centre, m */
    Vec3 up;       /* unit normal out of the groove; zero on a free lead */
    double depth;  /* of the centre below the part's surface, m; 0 except near crossings */
    double width;  /* of the conductor here, m; it varies only for a track */
    int part;      /* -1 on a free lead */
} RoutePoint;

/* A stretch where the wire passes over itself, or runs above itself in one groove. */
typedef struct {
    size_t under_first, under_last; /* points of the stretch that is laid first */
    size_t over_first, over_last;
} Crossing;

/* Owns its arrays. */
typedef struct {
    RoutePoint *points;
    size_t point_count;
    Part *parts;
    size_t part_count;
    Crossing *crossings; /* in the order in which their lower stretches are laid */
    size_t crossing_count;
} Route;

bool route_to_wire(const Route *route, Wire *wire, Error *error);
bool route_write(const Route *route, const char *path, Error *error);
bool route_read(const char *path, Route *route, Error *error);
void route_free(Route *route);

#endif
