#include "physics/nearest.h"

#include "base/memory.h"

enum { LEAF_ITEMS = 4 };

/* Box k holds a run of items, whose halves are in boxes 2 k + 1 and 2 k + 2. */
struct NearestBox {
    Vec3 least, most;
    double least_offset, least_floor;
};

bool nearest_add(Nearest *nearest, Simplex item, Error *error)
{
    if (!memory_reserve(&nearest->items, &nearest->capacity, nearest->count + 1, sizeof item, error))
        return false;
    for (int k = item.corners; k < 3; k++)
        item.corner[k] = item.corner[0];
    nearest->items[nearest->count++] = item;
    return true;
}

static double key_of(const Simplex *item, int axis)
{
    return vec3_component(vec3_add(item->corner[0], vec3_add(item->corner[1], item->corner[2])), axis);
}

/* Hoare's selection: afterwards no item of the first half lies beyond one of the second. */
static void split_in_half(Simplex *items, size_t count, int axis)
{
    const long half = (long)(count / 2);
    for (long low = 0, high = (long)count - 1; low < high;) {
        const double pivot = key_of(&items[half], axis);
        long up = low, down = high;
        while (up <= down) {
            while (key_of(&items[up], axis) < pivot)
                up++;
            while (key_of(&items[down], axis) > pivot)
                down--;
            if (up <= down) {
                const Simplex held = items[up];
                items[up++] = items[down];
                items[down--] = held;
            }
        }
        low = down < half ? up : low;
        high = half < up ? down : high;
    }
}

static void build_box(NearestBox *boxes, size_t index, Simplex *items, size_t count)
{
    NearestBox box = {items[0].corner[0], items[0].corner[0], items[0].offset, items[0].floor};
    for (size_t i = 0; i < count; i++) {
        box.least_offset = fmin(box.least_offset, items[i].offset);
        box.least_floor = fmin(box.least_floor, items[i].floor);
        for (int k = 0; k < items[i].corners; k++) {
            box.least = vec3_min(box.least, items[i].corner[k]);
            box.most = vec3_max(box.most, items[i].corner[k]);
        }
    }
    boxes[index] = box;
    if (count <= LEAF_ITEMS)
        return;
    const Vec3 size = vec3_sub(box.most, box.least);
    split_in_half(items, count, size.x >= fmax(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2);
    build_box(boxes, 2 * index + 1, items, count / 2);
    build_box(boxes, 2 * index + 2, items + count / 2, count - count / 2);
}

bool nearest_build(Nearest *nearest, Error *error)
{
    free(nearest->boxes);
    nearest->boxes = memory_new(nearest->count + 1, sizeof(NearestBox), error);
    if (nearest->boxes && nearest->count > 0)
        build_box(nearest->boxes, 0, nearest->items, nearest->count);
    return nearest->boxes != NULL;
}

static double segment_distance(Vec3 a, Vec3 b, Vec3 point)
{
    return vec3_distance(point, vec3_mix(a, b, segment_nearest(a, b, point)));
}

static double simplex_distance(const Simplex *item, Vec3 point)
{
    const Vec3 *corner = item->corner;
    if (item->corners < 3)
        return segment_distance(corner[0], corner[1], point);
    const Vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    double least = INFINITY;
    for (int k = 0; k < 3; k++) {
        const Vec3 from = corner[k], to = corner[(k + 1) % 3];
        if (vec3_dot(normal, vec3_cross(vec3_sub(to, from), vec3_sub(point, from))) <= 0)
            least = fmin(least, segment_distance(from, to, point));
    }
    return isinf(least) ? fabs(vec3_dot(vec3_unit(normal), vec3_sub(point, corner[0]))) : least;
}

typedef struct {
    const NearestBox *boxes;
    Vec3 point;
    double distance;
    const Simplex *item;
} Search;

static double box_distance(const NearestBox *box, Vec3 point)
{
    const double sum =
        vec3_distance(point, vec3_max(box->least, vec3_min(box->most, point))) + box->least_offset;
    return sum > box->least_floor ? sum : box->least_floor;
}

static void search_box(Search *search, size_t index, const Simplex *items, size_t count)
{
    if (count <= LEAF_ITEMS) {
        for (size_t i = 0; i < count; i++) {
            const double sum = simplex_distance(&items[i], search->point) + items[i].offset;
            const double distance = sum > items[i].floor ? sum : items[i].floor;
            if (distance < search->distance) {
                search->distance = distance;
                search->item = &items[i];
            }
        }
        return;
    }
    const double bounds[2] = {box_distance(&search->boxes[2 * index + 1], search->point),
                              box_distance(&search->boxes[2 * index + 2], search->point)};
    for (size_t turn = 0; turn < 2; turn++) {
        const size_t half = turn ^ (bounds[1] < bounds[0]);
        if (bounds[half] < search->distance)
            search_box(search, 2 * index + 1 + half, items + half * (count / 2), (count + half) / 2);
    }
}

double nearest_distance(const Nearest *nearest, Vec3 point, const Simplex **item)
{
    Search search = {nearest->boxes, point, INFINITY, NULL};
    search_box(&search, 0, nearest->items, nearest->count);
    if (item)
        *item = search.item;
    return search.distance;
}

void nearest_free(Nearest *nearest)
{
    free(nearest->items);
    free(nearest->boxes);
    *nearest = (Nearest){0};
}
