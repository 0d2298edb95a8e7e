#include "cam/route/ground_mesh.h"

#include "base/kdtree.h"
#include "base/memory.h"

/* Triangles or boundary edges, found by their centres. An edge is a triangle with its second node twice. */
typedef struct {
    Triangle *cells;
    size_t count;
    double reach; /* no cell goes farther from its centre */
    KdTree *tree;
} Cells;

struct GroundMesh {
    const Vec3 *nodes;
    Vec3 *normals;
    Cells faces, edges;
};

typedef struct {
    const GroundMesh *mesh;
    const Cells *cells;
    Vec3 point;
    double distance;
    const Triangle *cell;
    double weights[3];
} Nearest;

static Vec3 blend(const Vec3 *values, const Triangle *cell, const double weights[3])
{
    Vec3 sum = {0};
    for (int k = 0; k < 3; k++)
        sum = vec3_add_scaled(sum, weights[k], values[cell->node[k]]);
    return sum;
}

static bool index_cells(const Vec3 *nodes, Cells *cells, Error *error)
{
    Vec3 *centres = memory_new(cells->count, sizeof *centres, error);
    if (!centres)
        return false;
    for (size_t c = 0; c < cells->count; c++) {
        centres[c] = blend(nodes, &cells->cells[c], (const double[]){1.0 / 3, 1.0 / 3, 1.0 / 3});
        for (int k = 0; k < 3; k++)
            cells->reach = fmax(cells->reach, vec3_distance(centres[c], nodes[cells->cells[c].node[k]]));
    }
    cells->tree = kdtree_new(centres, cells->count, error);
    free(centres);
    return cells->tree;
}

static void gather(GroundMesh *mesh, const Surface *surface, const int *neighbours, int part)
{
    for (size_t t = 0; t < surface->triangle_count; t++) {
        const int *node = surface->triangles[t].node;
        if (surface->triangles[t].part != part)
            continue;
        mesh->faces.cells[mesh->faces.count++] = surface->triangles[t];
        const Vec3 normal = vec3_unit(triangle_area_vector(surface, t));
        for (size_t k = 0; k < 3; k++) {
            const int next = node[(k + 1) % 3];
            const Vec3 a = vec3_sub(surface->nodes[next], surface->nodes[node[k]]);
            const Vec3 b = vec3_sub(surface->nodes[node[(k + 2) % 3]], surface->nodes[node[k]]);
            const double angle = atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
            mesh->normals[node[k]] = vec3_add_scaled(mesh->normals[node[k]], angle, normal);
            if (neighbours[3 * t + k] < 0)
                mesh->edges.cells[mesh->edges.count++] = (Triangle){{node[k], next, next}, part};
        }
    }
    for (size_t n = 0; n < surface->node_count; n++)
        mesh->normals[n] = vec3_unit(mesh->normals[n]);
}

GroundMesh *ground_mesh_new(const Surface *surface, int part, Error *error)
{
    GroundMesh *mesh = memory_new(1, sizeof *mesh, error);
    if (!mesh)
        return NULL;
    int *neighbours = surface_neighbours(surface, error);
    mesh->nodes = surface->nodes;
    mesh->normals = memory_new(surface->node_count, sizeof *mesh->normals, error);
    mesh->faces.cells = memory_new(surface->triangle_count, sizeof(Triangle), error);
    mesh->edges.cells = memory_new(3 * surface->triangle_count, sizeof(Triangle), error);
    bool ok = neighbours && mesh->normals && mesh->faces.cells && mesh->edges.cells;
    if (ok)
        gather(mesh, surface, neighbours, part);
    free(neighbours);
    if (ok && index_cells(mesh->nodes, &mesh->faces, error) && index_cells(mesh->nodes, &mesh->edges, error))
        return mesh;
    ground_mesh_free(mesh);
    return NULL;
}

void ground_mesh_free(GroundMesh *mesh)
{
    if (!mesh)
        return;
    kdtree_free(mesh->faces.tree);
    kdtree_free(mesh->edges.tree);
    free(mesh->faces.cells);
    free(mesh->edges.cells);
    free(mesh->normals);
    free(mesh);
}

static void offer(Nearest *nearest, const Triangle *cell, const double weights[3])
{
    const double distance = vec3_distance(nearest->point, blend(nearest->mesh->nodes, cell, weights));
    if (distance >= nearest->distance)
        return;
    nearest->distance = distance;
    nearest->cell = cell;
    for (int k = 0; k < 3; k++)
        nearest->weights[k] = weights[k];
}

static double visit_cell(void *context, size_t index, double distance, double radius)
{
    (void)distance, (void)radius;
    Nearest *nearest = context;
    const Triangle *cell = &nearest->cells->cells[index];
    Vec3 corner[3];
    for (int k = 0; k < 3; k++)
        corner[k] = vec3_sub(nearest->mesh->nodes[cell->node[k]], nearest->point);
    const Vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    const double square = vec3_dot(normal, normal);
    double weights[3];
    for (int k = 0; k < 3; k++)
        weights[k] =
            square > 0 ? vec3_dot(normal, vec3_cross(corner[(k + 1) % 3], corner[(k + 2) % 3])) / square : -1;
    if (weights[0] >= 0 && weights[1] >= 0 && weights[2] >= 0)
        offer(nearest, cell, weights);
    else
        for (int k = 0; k < 3; k++) {
            double on_edge[3] = {0};
            on_edge[(k + 1) % 3] = segment_nearest(corner[k], corner[(k + 1) % 3], (Vec3){0});
            on_edge[k] = 1 - on_edge[(k + 1) % 3];
            offer(nearest, cell, on_edge);
        }
    return nearest->distance + nearest->cells->reach;
}

static Nearest find_nearest(const GroundMesh *mesh, const Cells *cells, Vec3 point)
{
    Nearest nearest = {.mesh = mesh, .cells = cells, .point = point, .distance = INFINITY};
    kdtree_search(cells->tree, point, INFINITY, visit_cell, &nearest);
    return nearest;
}

Vec3 ground_mesh_project(const GroundMesh *mesh, Vec3 point, Vec3 *normal)
{
    const Nearest face = find_nearest(mesh, &mesh->faces, point);
    if (!face.cell)
        return point;
    *normal = vec3_unit(blend(mesh->normals, face.cell, face.weights));
    const Vec3 foot = blend(mesh->nodes, face.cell, face.weights);
    return vec3_add(foot, vec3_reject(vec3_sub(point, foot), *normal));
}

/* A point lies past the edge when no point of the surface is nearer to it than the edge. */
double ground_mesh_edge_room(const GroundMesh *mesh, Vec3 point)
{
    const double to_edge = find_nearest(mesh, &mesh->edges, point).distance;
    if (isinf(to_edge))
        return to_edge;
    return find_nearest(mesh, &mesh->faces, point).distance > 0.999 * to_edge ? -to_edge : to_edge;
}
