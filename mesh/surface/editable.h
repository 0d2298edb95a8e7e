/* A manifold triangle mesh whose edges can be split, collapsed and flipped. */
#ifndef MESH_SURFACE_EDITABLE_H
#define MESH_SURFACE_EDITABLE_H

#include "model/surface.h"

enum { FAN_MOST = 48 };

typedef struct {
    Vec3 at;
    double size; /* the length that its edges should have, m */
    int edge;    /* one that leaves it; -1 once it is removed */
    int part;
} Vertex;

/* Edges 3 t, 3 t + 1 and 3 t + 2 run anticlockwise round triangle t. */
typedef struct {
    int from;   /* -1 once the triangle is removed */
    int twin;   /* -1 on the boundary */
    bool sharp; /* on the boundary or a crease: it keeps its course */
} HalfEdge;

/* Owns its arrays. */
typedef struct {
    Vertex *vertices;
    HalfEdge *edges;
    size_t vertex_count, vertex_room, edge_count, edge_room;
} Editable;

/* What lies round a vertex, anticlockwise. On the boundary there is one neighbour more than edges. */
typedef struct {
    int edges[FAN_MOST], neighbours[FAN_MOST + 1];
    int edge_count, neighbour_count;
    int sharp[2], sharp_count; /* the first two neighbours along sharp edges, and how many there are */
} Fan;

static inline int edge_next(int edge)
{
    return edge % 3 == 2 ? edge - 2 : edge + 1;
}

static inline int edge_previous(int edge)
{
    return edge % 3 == 0 ? edge + 2 : edge - 1;
}

static inline Vertex *edge_vertex(const Editable *mesh, int edge)
{
    return &mesh->vertices[mesh->edges[edge].from];
}

/* Triangles whose normals part by more than `crease` (radians) meet in a sharp edge. */
bool editable_from_surface(const Surface *surface, double crease, Editable *mesh, Error *error);

/* Replaces the surface's nodes and triangles. */
bool editable_to_surface(const Editable *mesh, Surface *surface, Error *error);
void editable_free(Editable *mesh);

/* False if more than FAN_MOST triangles meet at the vertex. */
bool editable_fan(const Editable *mesh, int vertex, Fan *fan);
bool editable_has_edge(const Editable *mesh, int from, int to);

bool editable_split(Editable *mesh, int edge, Vec3 at, Error *error);
void editable_flip(Editable *mesh, int edge);

/* Whether the mesh stays manifold if the fan's vertex is merged into its neighbour `kept`; and that merge. */
bool editable_can_collapse(const Editable *mesh, const Fan *fan, int kept);
void editable_collapse(Editable *mesh, const Fan *fan, int kept);

#endif
