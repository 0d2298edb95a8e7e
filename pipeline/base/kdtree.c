#include "base/kdtree.h"

#include "base/memory.h"

enum { LEAF_SIZE = 12, MOST_DEPTH = 64 };

typedef struct {
    double at[3];
    size_t index;
} Entry;

typedef struct {
    double low[3], high[3];
} Box;

/* Node n has the children 2 n + 1 and 2 n + 2, which halve its entries. */
struct KdTree {
    Entry *entries;
    Box *boxes;
    size_t count;
};

/* Hoare's selection: puts the entry of the given rank in its place, with no greater one before it. */
static void select_rank(Entry *entries, ptrdiff_t count, ptrdiff_t rank, int axis)
{
    for (ptrdiff_t first = 0, last = count - 1; first < last;) {
        const double pivot = entries[rank].at[axis];
        ptrdiff_t i = first, j = last;
        while (i <= j) {
            while (entries[i].at[axis] < pivot)
                i++;
            while (entries[j].at[axis] > pivot)
                j--;
            if (i <= j) {
                const Entry kept = entries[i];
                entries[i++] = entries[j];
                entries[j--] = kept;
            }
        }
        first = j < rank ? i : first;
        last = rank < i ? j : last;
    }
}

static void build(KdTree *tree, size_t node, size_t first, size_t count)
{
    Box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (const Entry *entry = tree->entries + first; entry < tree->entries + first + count; entry++)
        for (int k = 0; k < 3; k++) {
            box.low[k] = entry->at[k] < box.low[k] ? entry->at[k] : box.low[k];
            box.high[k] = entry->at[k] > box.high[k] ? entry->at[k] : box.high[k];
        }
    tree->boxes[node] = box;
    if (count <= LEAF_SIZE)
        return;
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (box.high[k] - box.low[k] > box.high[axis] - box.low[axis])
            axis = k;
    select_rank(tree->entries + first, (ptrdiff_t)count, (ptrdiff_t)(count / 2), axis);
    build(tree, 2 * node + 1, first, count / 2);
    build(tree, 2 * node + 2, first + count / 2, count - count / 2);
}

KdTree *kdtree_new(const Vec3 *points, size_t count, Error *error)
{
    KdTree *tree = memory_new(1, sizeof *tree, error);
    if (!tree)
        return NULL;
    size_t leaves = 1;
    while (leaves * LEAF_SIZE < count)
        leaves *= 2;
    tree->count = count;
    tree->entries = memory_new(count, sizeof *tree->entries, error);
    tree->boxes = memory_new(2 * leaves, sizeof *tree->boxes, error);
    if (!tree->entries || !tree->boxes) {
        kdtree_free(tree);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        tree->entries[i] = (Entry){{points[i].x, points[i].y, points[i].z}, i};
    build(tree, 0, 0, count);
    return tree;
}

void kdtree_free(KdTree *tree)
{
    if (!tree)
        return;
    free(tree->entries);
    free(tree->boxes);
    free(tree);
}

static double square_to_box(const Box *box, const double at[3])
{
    double square = 0;
    for (int k = 0; k < 3; k++) {
        const double above = at[k] > box->low[k] ? at[k] : box->low[k];
        const double gap = at[k] - (above < box->high[k] ? above : box->high[k]);
        square += gap * gap;
    }
    return square;
}

typedef struct {
    size_t node, first, count;
    double square;
} Pending;

void kdtree_search(const KdTree *tree, Vec3 centre, double radius, KdVisitor *visit, void *context)
{
    const double at[3] = {centre.x, centre.y, centre.z};
    Pending stack[MOST_DEPTH];
    size_t height = 0;
    stack[height++] = (Pending){0, 0, tree->count, 0};
    while (height > 0) {
        const Pending next = stack[--height];
        if (next.square > radius * radius)
            continue;
        if (next.count > LEAF_SIZE) {
            const size_t left = 2 * next.node + 1, half = next.count / 2;
            const Pending a = {left, next.first, half, square_to_box(&tree->boxes[left], at)};
            const Pending b = {left + 1, next.first + half, next.count - half,
                               square_to_box(&tree->boxes[left + 1], at)};
            stack[height++] = a.square < b.square ? b : a;
            stack[height++] = a.square < b.square ? a : b;
            continue;
        }
        for (const Entry *e = tree->entries + next.first; e < tree->entries + next.first + next.count; e++) {
            const Vec3 offset = {e->at[0] - at[0], e->at[1] - at[1], e->at[2] - at[2]};
            const double square = vec3_dot(offset, offset);
            if (square <= radius * radius)
                radius = visit(context, e->index, sqrt(square), radius);
        }
    }
}
