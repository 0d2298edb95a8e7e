#include "model/part_mesh.h"

#include "base/memory.h"

/* Adds the part, and room for so many more nodes and triangles. */
static bool begin_part(Surface *surface, const Part *part, size_t nodes, size_t triangles, Error *error)
{
    if (surface->node_count + nodes > SURFACE_MOST_NODES || surface->part_count == SURFACE_MOST_PARTS)
        return FAIL(error, STATUS_BAD_INPUT,
                    "the surface would have %zu nodes in %zu parts; the limits are %d and %d",
                    surface->node_count + nodes, surface->part_count + 1, SURFACE_MOST_NODES,
                    SURFACE_MOST_PARTS);
    size_t room[] = {surface->node_count, surface->triangle_count, surface->part_count};
    if (!memory_reserve(&surface->nodes, &room[0], surface->node_count + nodes, sizeof(Vec3), error) ||
        !memory_reserve(&surface->triangles, &room[1], surface->triangle_count + triangles, sizeof(Triangle),
                        error) ||
        !memory_reserve(&surface->parts, &room[2], surface->part_count + 1, sizeof(Part), error))
        return false;
    surface->parts[surface->part_count++] = *part;
    return true;
}

static void add_node(Surface *surface, Vec3 local)
{
    surface->nodes[surface->node_count++] =
        frame_to_world(&surface->parts[surface->part_count - 1].frame, local);
}

static void add_triangle(Surface *surface, size_t a, size_t b, size_t c)
{
    surface->triangles[surface->triangle_count++] =
        (Triangle){{(int)a, (int)b, (int)c}, (int)surface->part_count - 1};
}

/* The multiple of `step` nearest to `value`, within bounds that are multiples too. */
static size_t nearest_multiple(double value, double step, double least, double most)
{
    return (size_t)fmax(least, step * fmin(floor(most / step), round(value / step)));
}

bool surface_add_grid(Surface *surface, const Part *part, const double *u, size_t columns, const double *v,
                      size_t rows, Error *error)
{
    const size_t first = surface->node_count;
    if (!begin_part(surface, part, (columns + 1) * (rows + 1), 2 * columns * rows, error))
        return false;
    for (size_t j = 0; j <= rows; j++)
        for (size_t i = 0; i <= columns; i++)
            add_node(surface, (Vec3){u[i], v[j], 0});
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < columns; i++) {
            const size_t a = first + j * (columns + 1) + i, b = a + 1, d = a + columns + 1, c = d + 1;
            const bool rising = (2 * i < columns) == (2 * j < rows);
            add_triangle(surface, a, b, rising ? c : d);
            add_triangle(surface, rising ? a : b, c, d);
        }
    return true;
}

/* `few` cells along the shorter side and `many` along the longer. */
static bool add_even_grid(Surface *surface, const Part *part, size_t few, size_t many, Error *error)
{
    const size_t columns = part->width < part->height ? few : many, rows = few + many - columns;
    double *u = memory_new(columns + rows + 2, sizeof *u, error);
    if (!u)
        return false;
    double *v = u + columns + 1;
    for (size_t i = 0; i <= columns; i++)
        u[i] = part->width * (2 * (double)i - (double)columns) / (2 * (double)columns);
    for (size_t j = 0; j <= rows; j++)
        v[j] = part->height * (2 * (double)j - (double)rows) / (2 * (double)rows);
    const bool ok = surface_add_grid(surface, part, u, columns, v, rows, error);
    free(u);
    return ok;
}

static bool add_rectangle(Surface *surface, const Part *part, double nodes, Error *error)
{
    const double narrow = fmin(part->width, part->height), wide = fmax(part->width, part->height);
    const size_t few = nearest_multiple(sqrt(nodes * narrow / wide) - 1, 2, nodes < 400 ? 4 : 8, nodes);
    const size_t many = narrow == wide ? few : nearest_multiple(nodes / (double)(few + 1) - 1, 2, 4, nodes);
    return add_even_grid(surface, part, few, many, error);
}

/* Every other ring is turned by half a step, which gives nearly equilateral triangles and a mesh that looks
 * the same from every side. */
static bool add_cylinder(Surface *surface, const Part *part, double nodes, Error *error)
{
    const double girth = 2 * M_PI * part->radius;
    const size_t around =
        nearest_multiple(sqrt(nodes * girth / part->length), 4, 4 * fmin(8, floor(sqrt(nodes) / 4) + 1),
                         nodes / (nodes < 400 ? 5 : 9));
    const size_t rows = nearest_multiple(nodes / (double)around - 1, 2, 4, nodes),
                 first = surface->node_count;
    if (!begin_part(surface, part, around * (rows + 1), 2 * around * rows, error))
        return false;
    for (size_t j = 0; j <= rows; j++)
        for (size_t i = 0; i < around; i++) {
            const double angle = M_PI * (double)(2 * i + j % 2) / (double)around;
            const double z = part->length * (2 * (double)j - (double)rows) / (2 * (double)rows);
            add_node(surface, (Vec3){part->radius * cos(angle), part->radius * sin(angle), z});
        }
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < around; i++) {
            const size_t a = first + j * around + i, b = first + j * around + (i + 1) % around;
            const size_t c = b + around, d = a + around;
            add_triangle(surface, a, b, j % 2 ? c : d);
            add_triangle(surface, j % 2 ? a : b, c, d);
        }
    return true;
}

typedef struct {
    size_t first, count; /* count is a multiple of four, or 1 for a disc's centre */
} Ring;

/* The node that is `step` nodes into the first quadrant, mirrored into the given one. */
static size_t ring_node(Ring ring, size_t quadrant, size_t step)
{
    const size_t half = ring.count / 2;
    const size_t places[] = {step, half - step, half + step, ring.count - step};
    return ring.first + places[quadrant] % ring.count;
}

static void join_rings(Surface *surface, Ring inner, Ring outer)
{
    const size_t inner_steps = inner.count / 4, outer_steps = outer.count / 4;
    for (size_t quadrant = 0; quadrant < 4; quadrant++)
        for (size_t i = 0, j = 0; i < inner_steps || j < outer_steps;) {
            const size_t a = ring_node(inner, quadrant, i), b = ring_node(outer, quadrant, j);
            /* The edge whose middle comes first is taken first. */
            const bool outward = i == inner_steps ||
                                 (j < outer_steps && (2 * j + 1) * inner_steps <= (2 * i + 1) * outer_steps);
            const size_t c = outward ? ring_node(outer, quadrant, ++j) : ring_node(inner, quadrant, ++i);
            add_triangle(surface, a, quadrant % 2 ? c : b, quadrant % 2 ? b : c);
        }
}

static size_t ring_size(double radius, double step)
{
    return radius > 0 ? nearest_multiple(2 * M_PI * radius / step, 4, radius > 1.5 * step ? 12 : 8, 1e9) : 1;
}

static bool add_disc(Surface *surface, const Part *part, double nodes, Error *error)
{
    const double inner = part->inner_radius, span = part->radius - inner;
    /* nodes = (bands + 1) 2 pi (mean radius) / step, with step = span / bands */
    const double girth = M_PI * (part->radius + inner);
    const size_t bands =
        nearest_multiple(sqrt(nodes * span / girth + 0.25) - 0.5, 1, nodes < 400 ? 3 : 6, nodes);
    const double step = girth * (double)(bands + 1) / nodes;
    size_t total = 0;
    for (size_t k = 0; k <= bands; k++)
        total += ring_size(inner + span * (double)k / (double)bands, step);
    if (!begin_part(surface, part, total, 2 * total, error))
        return false;
    Ring previous = {0};
    for (size_t k = 0; k <= bands; k++) {
        const double radius = inner + span * (double)k / (double)bands;
        const Ring ring = {surface->node_count, ring_size(radius, step)};
        for (size_t i = 0; i < ring.count; i++) {
            const double angle = 2 * M_PI * (double)i / (double)ring.count;
            add_node(surface, (Vec3){radius * cos(angle), radius * sin(angle), 0});
        }
        if (k > 0)
            join_rings(surface, previous, ring);
        previous = ring;
    }
    return true;
}

bool surface_add_part(Surface *surface, const Part *part, size_t nodes, Error *error)
{
    const double wanted = fmax(25, (double)nodes);
    if (part->shape == PART_RECTANGLE)
        return add_rectangle(surface, part, wanted, error);
    if (part->shape == PART_DISC)
        return add_disc(surface, part, wanted, error);
    if (part->shape == PART_CYLINDER)
        return add_cylinder(surface, part, wanted, error);
    return FAIL(error, STATUS_BAD_INPUT, "part \"%s\" comes from a file and cannot be meshed anew",
                part->name);
}

bool surface_add_cells(Surface *surface, const Part *part, size_t cells, Error *error)
{
    if (part->shape == PART_RECTANGLE) {
        const double ratio = fmin(part->width, part->height) / fmax(part->width, part->height);
        const size_t few = ratio == 1 ? cells : nearest_multiple((double)cells * ratio, 2, 4, (double)cells);
        return add_even_grid(surface, part, few, cells, error);
    }
    const double girth = 2 * M_PI * part->radius;
    const bool is_disc = part->shape == PART_DISC;
    const double step = (is_disc ? 2 * part->radius : fmax(girth, part->length)) / (double)cells;
    const double area =
        is_disc ? M_PI * (pow(part->radius, 2) - pow(part->inner_radius, 2)) : girth * part->length;
    return surface_add_part(surface, part, (size_t)(area / (step * step) + girth / step), error);
}

bool surface_append(Surface *surface, const Surface *more, Error *error)
{
    const int first_node = (int)surface->node_count, first_part = (int)surface->part_count;
    for (size_t p = 0; p < more->part_count; p++) {
        const bool last = p + 1 == more->part_count;
        if (!begin_part(surface, &more->parts[p], last ? more->node_count : 0,
                        last ? more->triangle_count : 0, error))
            return false;
    }
    for (size_t n = 0; n < more->node_count; n++)
        surface->nodes[surface->node_count++] = more->nodes[n];
    for (size_t t = 0; t < more->triangle_count; t++) {
        Triangle triangle = more->triangles[t];
        for (int k = 0; k < 3; k++)
            triangle.node[k] += first_node;
        triangle.part += first_part;
        surface->triangles[surface->triangle_count++] = triangle;
    }
    return true;
}
