#include "fem/near_wire.h"

#include "base/constants.h"
#include "base/kdtree.h"
#include "base/memory.h"
#include "physics/segment_tree.h"

/* The section's own size changes the kernel by g² / 2 r³, which is followed at least this many g far. */
static const double SECTION_REACH = 16;

/* Pieces are halved until they lie this many lengths apart. Gauss's two-point rule then errs by less than
 * the given share. */
static const double SEPARATION = 2.2, QUADRATURE_ERROR = 3e-4;

typedef struct {
    Vec3 middle, step;
    double length;
    double radius, rise; /* at the middle, and its change over the step */
} Piece;

double ball_kernel(double r, double first_radius, double second_radius)
{
    const double a = first_radius > second_radius ? first_radius : second_radius;
    const double b = first_radius + second_radius - a, overlap = a + b - r;
    if (overlap <= 0)
        return 1 / r;
    if (r <= a - b + 1e-6 * a)
        return (3 * a * a - r * r - 0.6 * b * b) / (2 * a * a * a);
    const double square = overlap * overlap, product = a * b;
    const double shape = r * r + 4 * (a + b) * r - 5 * (a * a + b * b) + 20 * product;
    return (1 - square * square * shape / (160 * product * product * product)) / r;
}

/* Where the radius changes, the copies of the wire fan out. That radial current is the gradient of
 * 3 (1 - s²/a²) da / (8 pi a²), and takes 4 pi times the integral of its square off the inductance. This is
 * that integral for two elements, with the Gaussian of the same volume and variance in place of each cap. */
static double fan_kernel(double r, double a, double b)
{
    const double variance = (a * a + b * b) / 7, spread = 2 * M_PI * variance;
    return 4 * M_PI * (a / 5) * (b / 5) * exp(-r * r / (2 * variance)) / (spread * sqrt(spread));
}

typedef struct {
    double sum;
    double fan;  /* the part of it from changes of the radius */
    double tail; /* the section's part in the outer half of the reach, which is as large as all beyond */
} Sums;

typedef struct {
    const Piece *pieces;
    size_t index; /* of the piece whose neighbours are sought */
    const Piece *piece;
    bool self;
    double mean_distance;
    double weight;
    Sums sums;
} Pairing;

static void add_points(Pairing *pairing, const Piece *first, const Piece *second)
{
    const double g = pairing->mean_distance,
                 along = pairing->weight / 4 * vec3_dot(first->step, second->step);
    const Vec3 between = vec3_sub(second->middle, first->middle);
    for (int k = 0; k < 4; k++) {
        const double s = k & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET, t = k & 2 ? GAUSS_OFFSET : -GAUSS_OFFSET;
        const double r =
            vec3_norm(vec3_add_scaled(vec3_add_scaled(between, t, second->step), -s, first->step));
        const double a = first->radius + s * first->rise, b = second->radius + t * second->rise;
        const double reach = a + b > SECTION_REACH * g || !pairing->self ? a + b : SECTION_REACH * g;
        if (r >= reach)
            continue;
        const double thin = 1 / (pairing->self ? sqrt(r * r + g * g) : r > g ? r : g);
        pairing->sums.sum += along * (thin - ball_kernel(r, a, b));
        if (pairing->self && 2 * r > reach)
            pairing->sums.tail += along * (1 / r - thin);
        if (first->rise != 0 && second->rise != 0)
            pairing->sums.fan += pairing->weight / 4 * first->rise * second->rise * fan_kernel(r, a, b);
    }
}

static void add_pair(Pairing *pairing, const Piece *first, const Piece *second)
{
    const Piece *longer = first->length >= second->length ? first : second;
    const Vec3 between = vec3_sub(second->middle, first->middle);
    const double least = SEPARATION * longer->length, g = pairing->mean_distance;
    if (vec3_dot(between, between) + g * g >= least * least && longer->length < 0.75 * longer->radius) {
        add_points(pairing, first, second);
        return;
    }
    for (int side = -1; side <= 1; side += 2) {
        const Piece half = {vec3_add_scaled(longer->middle, 0.25 * side, longer->step),
                            vec3_scale(longer->step, 0.5), longer->length / 2,
                            longer->radius + 0.25 * side * longer->rise, longer->rise / 2};
        add_pair(pairing, &half, longer == first ? second : first);
    }
}

static double visit(void *context, size_t index, double distance, double radius)
{
    (void)distance;
    Pairing *pairing = context;
    if (!pairing->self || index >= pairing->index) {
        pairing->weight = pairing->self && index > pairing->index ? 2 : 1;
        add_pair(pairing, pairing->piece, &pairing->pieces[index]);
    }
    return radius;
}

static Piece *pieces_of(const SmearedWire *smeared, Error *error)
{
    const Wire *wire = &smeared->wire;
    Piece *pieces = memory_new(wire->point_count, sizeof(Piece), error);
    for (const WirePath *path = wire->paths; pieces && path < wire->paths + wire->path_count; path++) {
        for (size_t k = 0; k < path->count; k++) {
            const size_t i = path->first + k, next = path->first + (k + 1) % path->count;
            const Vec3 step = vec3_sub(wire->points[next], wire->points[i]);
            const double rise = smeared->radius[next] - smeared->radius[i];
            pieces[i] = (Piece){vec3_add_scaled(wire->points[i], 0.5, step), step, vec3_norm(step),
                                smeared->radius[i] + rise / 2, rise};
        }
    }
    return pieces;
}

static KdTree *index_pieces(const Piece *pieces, size_t count, double *longest, Error *error)
{
    Vec3 *middles = memory_new(count, sizeof(Vec3), error);
    for (size_t i = 0; middles && i < count; i++) {
        middles[i] = pieces[i].middle;
        *longest = fmax(*longest, pieces[i].length);
    }
    KdTree *tree = middles ? kdtree_new(middles, count, error) : NULL;
    free(middles);
    return tree;
}

bool near_wire_inductance(const SmearedWire *first, const SmearedWire *second, double mean_distance,
                          Estimate *inductance, Error *error)
{
    const size_t count = first->wire.point_count;
    double longest = 0;
    Piece *firsts = pieces_of(first, error), *seconds = pieces_of(second, error);
    KdTree *tree = seconds ? index_pieces(seconds, second->wire.point_count, &longest, error) : NULL;
    Sums *sums = memory_new(count, sizeof(Sums), error);
    const bool ok = firsts && tree && sums;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t i = 0; i < (ok ? count : 0); i++) {
        const Piece *piece = &firsts[i];
        Pairing pairing = {seconds, i, piece, first == second, mean_distance, .sums = {0}};
        const double reach = fmax(piece->radius + second->most_radius, SECTION_REACH * mean_distance);
        kdtree_search(tree, piece->middle, reach + 0.4 * (piece->length + longest), visit, &pairing);
        sums[i] = pairing.sums;
    }
    double sum = 0, magnitude = 0, fan = 0, tail = 0;
    for (size_t i = 0; ok && i < count; i++) {
        sum += sums[i].sum;
        magnitude += fabs(sums[i].sum);
        fan += sums[i].fan;
        tail += sums[i].tail;
    }
    inductance->value = MU0_OVER_4PI * (sum + fan);
    inductance->error = MU0_OVER_4PI * (QUADRATURE_ERROR * magnitude + 0.2 * fabs(fan) + fabs(tail));
    free(firsts);
    free(seconds);
    free(sums);
    kdtree_free(tree);
    return ok;
}
