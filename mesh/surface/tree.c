#include "mesh/surface/tree.h"

#include "base/memory.h"

enum { LEAVES_A_TWIG = 4 };

struct TreeLeaf {
    double key;
    size_t triangle;
};

typedef struct {
    size_t index, first, count;
} Branch;

static Branch branch_half(Branch branch, size_t side)
{
    const size_t lower = branch.count / 2;
    return (Branch){2 * branch.index + side, branch.first + side * lower,
                    side ? branch.count - lower : lower};
}

Bounds bounds_of(const Vec3 *points, size_t count, double margin)
{
    Bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    const Vec3 reach = {margin, margin, margin};
    for (size_t i = 0; i < count; i++)
        bounds = (Bounds){vec3_min(bounds.low, vec3_sub(points[i], reach)),
                          vec3_max(bounds.high, vec3_add(points[i], reach))};
    return bounds;
}

static int compare_leaves(const void *first, const void *second)
{
    const TreeLeaf *a = first, *b = second;
    return a->key != b->key ? (a->key < b->key ? -1 : 1)
                            : (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static void grow(Tree *tree, Branch branch)
{
    const Surface *surface = tree->surface;
    TreeLeaf *leaves = tree->leaves + branch.first;
    Bounds all = bounds_of(NULL, 0, 0), sums = all;
    for (size_t i = 0; i < branch.count; i++) {
        Vec3 sum = {0};
        for (int k = 0; k < 3; k++) {
            const Vec3 corner = surface->nodes[surface->triangles[leaves[i].triangle].node[k]];
            all = (Bounds){vec3_min(all.low, corner), vec3_max(all.high, corner)};
            sum = vec3_add(sum, corner);
        }
        sums = (Bounds){vec3_min(sums.low, sum), vec3_max(sums.high, sum)};
    }
    tree->bounds[branch.index] = all;
    if (branch.count <= LEAVES_A_TWIG)
        return;
    const Vec3 span = vec3_sub(sums.high, sums.low);
    const int axis = span.x >= fmax(span.y, span.z) ? 0 : span.y >= span.z ? 1 : 2;
    for (size_t i = 0; i < branch.count; i++) {
        leaves[i].key = 0;
        for (int k = 0; k < 3; k++)
            leaves[i].key +=
                vec3_component(surface->nodes[surface->triangles[leaves[i].triangle].node[k]], axis);
    }
    qsort(leaves, branch.count, sizeof *leaves, compare_leaves);
    grow(tree, branch_half(branch, 0));
    grow(tree, branch_half(branch, 1));
}

static Branch root_of(const Tree *tree)
{
    return (Branch){1, 0, tree->surface->triangle_count};
}

bool tree_build(const Surface *surface, Tree *tree, Error *error)
{
    *tree = (Tree){surface, memory_new(surface->triangle_count, sizeof(TreeLeaf), error),
                   memory_new(surface->triangle_count + 4, sizeof(Bounds), error)};
    if (!tree->leaves || !tree->bounds) {
        tree_free(tree);
        return false;
    }
    for (size_t t = 0; t < surface->triangle_count; t++)
        tree->leaves[t].triangle = t;
    grow(tree, root_of(tree));
    return true;
}

void tree_free(Tree *tree)
{
    free(tree->leaves);
    free(tree->bounds);
    *tree = (Tree){0};
}

static double gap_squared(Bounds a, Bounds b)
{
    const Vec3 gap = vec3_max(vec3_max(vec3_sub(a.low, b.high), vec3_sub(b.low, a.high)), (Vec3){0});
    return vec3_dot(gap, gap);
}

static void visit_branch(const Tree *tree, Branch branch, const Bounds *bounds, void (*visit)(size_t, void *),
                         void *context)
{
    if (gap_squared(tree->bounds[branch.index], *bounds) > 0)
        return;
    if (branch.count <= LEAVES_A_TWIG)
        for (size_t i = 0; i < branch.count; i++)
            visit(tree->leaves[branch.first + i].triangle, context);
    else
        for (size_t side = 0; side < 2; side++)
            visit_branch(tree, branch_half(branch, side), bounds, visit, context);
}

void tree_visit(const Tree *tree, Bounds bounds, void (*visit)(size_t triangle, void *context), void *context)
{
    visit_branch(tree, root_of(tree), &bounds, visit, context);
}

Vec3 triangle_nearest(const Surface *surface, size_t triangle, Vec3 point)
{
    const int *node = surface->triangles[triangle].node;
    const Vec3 normal = vec3_unit(triangle_area_vector(surface, triangle));
    Vec3 nearest =
        vec3_add(surface->nodes[node[0]], vec3_reject(vec3_sub(point, surface->nodes[node[0]]), normal));
    double least = INFINITY;
    for (int k = 0; k < 3; k++) {
        const Vec3 a = surface->nodes[node[k]], b = surface->nodes[node[(k + 1) % 3]];
        if (vec3_dot(normal, vec3_cross(vec3_sub(b, a), vec3_sub(point, a))) > 0)
            continue;
        const Vec3 on_edge = vec3_mix(a, b, segment_nearest(a, b, point));
        if (vec3_distance(on_edge, point) < least) {
            least = vec3_distance(on_edge, point);
            nearest = on_edge;
        }
    }
    return nearest;
}

typedef struct {
    Vec3 point, normal, nearest;
    int part;
    double square; /* of the distance to `nearest` */
} Search;

static void search_branch(const Tree *tree, Branch branch, Search *search)
{
    if (branch.count > LEAVES_A_TWIG) {
        const Bounds at = {search->point, search->point};
        const double gaps[] = {gap_squared(tree->bounds[2 * branch.index], at),
                               gap_squared(tree->bounds[2 * branch.index + 1], at)};
        for (size_t turn = 0, side = gaps[1] < gaps[0]; turn < 2; turn++, side = 1 - side)
            if (gaps[side] < search->square)
                search_branch(tree, branch_half(branch, side), search);
        return;
    }
    for (size_t i = 0; i < branch.count; i++) {
        const size_t t = tree->leaves[branch.first + i].triangle;
        if (tree->surface->triangles[t].part != search->part ||
            vec3_dot(triangle_area_vector(tree->surface, t), search->normal) < 0)
            continue;
        const Vec3 found = triangle_nearest(tree->surface, t, search->point),
                   offset = vec3_sub(found, search->point);
        if (vec3_dot(offset, offset) < search->square) {
            search->square = vec3_dot(offset, offset);
            search->nearest = found;
        }
    }
}

Vec3 tree_nearest(const Tree *tree, Vec3 point, Vec3 normal, int part)
{
    Search search = {point, normal, point, part, INFINITY};
    search_branch(tree, root_of(tree), &search);
    return search.nearest;
}
