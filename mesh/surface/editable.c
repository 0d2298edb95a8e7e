#include "mesh/surface/editable.h"

#include "base/memory.h"
#include "mesh/surface/mend.h"

bool editable_from_surface(const Surface *surface, double crease, Editable *mesh, Error *error)
{
    const size_t edge_count = 3 * surface->triangle_count;
    *mesh = (Editable){memory_new(surface->node_count, sizeof(Vertex), error),
                       memory_new(edge_count, sizeof(HalfEdge), error),
                       surface->node_count,
                       surface->node_count,
                       edge_count,
                       edge_count};
    int *rings = mesh->vertices && mesh->edges ? edge_rings(surface, error) : NULL;
    if (!rings)
        return false;
    for (int e = 0; e < (int)edge_count; e++) {
        const Triangle *triangle = &surface->triangles[e / 3];
        const int from = triangle->node[e % 3], twin = rings[e] == e ? -1 : rings[e];
        const bool sharp =
            twin < 0 || vec3_dot(vec3_unit(triangle_area_vector(surface, (size_t)e / 3)),
                                 vec3_unit(triangle_area_vector(surface, (size_t)twin / 3))) < cos(crease);
        mesh->edges[e] = (HalfEdge){from, twin, sharp};
        mesh->vertices[from] = (Vertex){surface->nodes[from], 0, e, triangle->part};
    }
    free(rings);
    return true;
}

bool editable_to_surface(const Editable *mesh, Surface *surface, Error *error)
{
    free(surface->nodes);
    free(surface->triangles);
    surface->node_count = surface->triangle_count = 0;
    surface->nodes = memory_new(mesh->vertex_count, sizeof(Vec3), error);
    surface->triangles = memory_new(mesh->edge_count / 3, sizeof(Triangle), error);
    int *number =
        surface->nodes && surface->triangles ? memory_new(mesh->vertex_count, sizeof *number, error) : NULL;
    if (!number)
        return false;
    for (size_t v = 0; v < mesh->vertex_count; v++)
        if (mesh->vertices[v].edge >= 0) {
            number[v] = (int)surface->node_count;
            surface->nodes[surface->node_count++] = mesh->vertices[v].at;
        }
    for (const HalfEdge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e += 3)
        if (e->from >= 0)
            surface->triangles[surface->triangle_count++] = (Triangle){
                {number[e[0].from], number[e[1].from], number[e[2].from]}, mesh->vertices[e->from].part};
    free(number);
    return true;
}

void editable_free(Editable *mesh)
{
    free(mesh->vertices);
    free(mesh->edges);
    *mesh = (Editable){0};
}

/* The edge from which turning anticlockwise meets all the others that leave the vertex. */
static int first_edge(const Editable *mesh, int vertex)
{
    const int start = mesh->vertices[vertex].edge;
    int edge = start;
    while (mesh->edges[edge].twin >= 0) {
        edge = edge_next(mesh->edges[edge].twin);
        if (edge == start)
            break;
    }
    return edge;
}

static int turn_edge(const Editable *mesh, int edge, int first)
{
    const int next = mesh->edges[edge_previous(edge)].twin;
    return next == first ? -1 : next;
}

static void add_neighbour(Fan *fan, int neighbour, bool sharp)
{
    fan->neighbours[fan->neighbour_count++] = neighbour;
    if (sharp && fan->sharp_count < 2)
        fan->sharp[fan->sharp_count] = neighbour;
    fan->sharp_count += sharp;
}

bool editable_fan(const Editable *mesh, int vertex, Fan *fan)
{
    fan->edge_count = fan->neighbour_count = fan->sharp_count = 0;
    const int first = first_edge(mesh, vertex);
    for (int edge = first; edge >= 0; edge = turn_edge(mesh, edge, first)) {
        if (fan->edge_count == FAN_MOST)
            return false;
        fan->edges[fan->edge_count++] = edge;
        add_neighbour(fan, mesh->edges[edge_next(edge)].from, mesh->edges[edge].sharp);
        if (mesh->edges[edge_previous(edge)].twin < 0)
            add_neighbour(fan, mesh->edges[edge_previous(edge)].from, true);
    }
    return fan->edge_count > 0;
}

bool editable_has_edge(const Editable *mesh, int from, int to)
{
    const int first = first_edge(mesh, from);
    for (int edge = first; edge >= 0; edge = turn_edge(mesh, edge, first))
        if (mesh->edges[edge_next(edge)].from == to || mesh->edges[edge_previous(edge)].from == to)
            return true;
    return false;
}

static void pair_edges(Editable *mesh, int a, int b, bool sharp)
{
    if (a >= 0)
        mesh->edges[a] = (HalfEdge){mesh->edges[a].from, b, sharp};
    if (b >= 0)
        mesh->edges[b] = (HalfEdge){mesh->edges[b].from, a, sharp};
}

static void anchor_corners(Editable *mesh, int edge)
{
    for (int k = 0; edge >= 0 && k < 3; k++, edge = edge_next(edge))
        edge_vertex(mesh, edge)->edge = edge;
}

/* Triangle (a, b, c) on the edge a-b becomes (a, middle, c) and a new (middle, b, c), whose first edge is
 * returned. */
static int split_triangle(Editable *mesh, int edge, int middle)
{
    const int next = edge_next(edge), added = (int)mesh->edge_count;
    const HalfEdge outer = mesh->edges[next];
    mesh->edge_count += 3;
    mesh->edges[added] = (HalfEdge){middle, -1, true};
    mesh->edges[added + 1].from = outer.from;
    mesh->edges[added + 2].from = mesh->edges[edge_previous(edge)].from;
    mesh->edges[next].from = middle;
    pair_edges(mesh, added + 1, outer.twin, outer.sharp);
    pair_edges(mesh, added + 2, next, false);
    anchor_corners(mesh, added);
    return added;
}

bool editable_split(Editable *mesh, int edge, Vec3 at, Error *error)
{
    if (mesh->vertex_count > 4 * (size_t)SURFACE_MOST_NODES)
        return FAIL(error, STATUS_BAD_INPUT, "refining the surface takes more than %d nodes",
                    4 * SURFACE_MOST_NODES);
    if (!memory_reserve(&mesh->vertices, &mesh->vertex_room, mesh->vertex_count + 1, sizeof(Vertex), error) ||
        !memory_reserve(&mesh->edges, &mesh->edge_room, mesh->edge_count + 6, sizeof(HalfEdge), error))
        return false;
    const HalfEdge old = mesh->edges[edge];
    const Vertex *a = edge_vertex(mesh, edge), *b = edge_vertex(mesh, edge_next(edge));
    const int middle = (int)mesh->vertex_count++;
    mesh->vertices[middle] = (Vertex){at, (a->size + b->size) / 2, -1, a->part};
    const int added = split_triangle(mesh, edge, middle);
    if (old.twin >= 0) {
        pair_edges(mesh, edge, split_triangle(mesh, old.twin, middle), old.sharp);
        pair_edges(mesh, added, old.twin, old.sharp);
    }
    return true;
}

/* Triangles (a, b, c) and (b, a, d) become (d, c, a) and (c, d, b). */
void editable_flip(Editable *mesh, int edge)
{
    const int twin = mesh->edges[edge].twin;
    const int slots[] = {edge_next(edge), edge_previous(edge), edge_next(twin), edge_previous(twin)};
    HalfEdge outer[4];
    for (int k = 0; k < 4; k++)
        outer[k] = mesh->edges[slots[(k + 1) % 4]];
    for (int k = 0; k < 4; k++) {
        mesh->edges[slots[k]].from = outer[k].from;
        pair_edges(mesh, slots[k], outer[k].twin, outer[k].sharp);
    }
    mesh->edges[edge].from = outer[2].from;
    mesh->edges[twin].from = outer[0].from;
    anchor_corners(mesh, edge);
    anchor_corners(mesh, twin);
}

/* Of the triangle on an edge that leaves the fan's vertex: its edge between that vertex and `kept`, or -1. */
static int edge_toward(const Editable *mesh, int edge, int kept)
{
    if (mesh->edges[edge_next(edge)].from == kept)
        return edge;
    return mesh->edges[edge_previous(edge)].from == kept ? edge_previous(edge) : -1;
}

bool editable_can_collapse(const Editable *mesh, const Fan *fan, int kept)
{
    int apexes[2] = {-1, -1}, count = 0;
    for (int i = 0; i < fan->edge_count; i++) {
        const int edge = edge_toward(mesh, fan->edges[i], kept);
        if (edge < 0)
            continue;
        if (count == 2 || (mesh->edges[edge_next(edge)].sharp && mesh->edges[edge_previous(edge)].sharp))
            return false;
        apexes[count++] = mesh->edges[edge_previous(edge)].from;
    }
    for (int i = 0; i < fan->neighbour_count; i++) {
        const int other = fan->neighbours[i];
        if (other != kept && other != apexes[0] && other != apexes[1] && editable_has_edge(mesh, other, kept))
            return false;
    }
    /* A tetrahedron passes the tests above, and would fold flat. */
    const int across = mesh->edges[edge_next(fan->edges[0])].twin;
    return fan->edge_count != 3 || across < 0 || across / 3 != mesh->edges[edge_next(fan->edges[1])].twin / 3;
}

void editable_collapse(Editable *mesh, const Fan *fan, int kept)
{
    int doomed[FAN_MOST];
    for (int i = 0; i < fan->edge_count; i++) {
        doomed[i] = edge_toward(mesh, fan->edges[i], kept);
        edge_vertex(mesh, fan->edges[i])->edge = -1;
        mesh->edges[fan->edges[i]].from = kept;
    }
    for (int i = 0; i < fan->edge_count; i++) {
        const int edge = doomed[i];
        if (edge < 0)
            continue;
        const HalfEdge next = mesh->edges[edge_next(edge)], previous = mesh->edges[edge_previous(edge)];
        pair_edges(mesh, next.twin, previous.twin, next.sharp || previous.sharp);
        anchor_corners(mesh, next.twin);
        anchor_corners(mesh, previous.twin);
        mesh->edges[edge].from = mesh->edges[edge_next(edge)].from = mesh->edges[edge_previous(edge)].from =
            -1;
    }
}
