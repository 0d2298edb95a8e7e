/* Newton's method on the piecewise quadratic sum, with an exact line search. The short rows that are violated
 * make a sparse matrix, and the long ones enter by Woodbury's identity. The limits start soft and are
 * stiffened in stages, which spares most of the steps that would take up one violated row at a time. */
#include "cam/route/penalty.h"

#include "base/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { SOFT_STAGES = 4, MOST_NEWTON_STEPS = 60, MOST_ROUNDS = 12, MOST_TAKEN = 900 };

static const double STIFFENING = 10;

/* A long row that lies less than this share of its bounds outside them is not taken up. */
static const double NEGLIGIBLE = 1e-3;

/* Rows are numbered with the short ones first, and then the long ones that have been taken up. */
typedef struct {
    const Penalties *problem;
    double stiffness; /* on the limits' weights */
    double *x, *step, *ranked;
    double *values, *slopes, *weights; /* of each row: row·x, row·step, and its weight if it is violated */
    size_t taken[MOST_TAKEN], taken_count;
    bool *is_taken;
    size_t *switching;
    float *rough; /* x, and then every long row times x */
    bool factored, solved[MOST_TAKEN];
    double *solutions; /* L⁻¹ × each long row that is taken up */
    double *gathered, *gram;
    Envelope envelope;
} Newton;

bool penalties_add(Penalties *problem, const ShortRow *row, Bounds bounds, Error *error)
{
    if (!memory_reserve(&problem->rows, &problem->row_capacity, problem->count + 1, sizeof *row, error) ||
        !memory_reserve(&problem->bounds, &problem->bounds_capacity, problem->count + 1, sizeof bounds,
                        error))
        return false;
    problem->rows[problem->count] = *row;
    problem->bounds[problem->count++] = bounds;
    return true;
}

void penalties_free(Penalties *problem)
{
    free(problem->gain);
    free(problem->rows);
    free(problem->bounds);
    free(problem->long_rows);
    free(problem->long_bounds);
    free(problem->patches);
    *problem = (Penalties){0};
}

static double outside(const Bounds *bounds, double value)
{
    return value > bounds->upper ? value - bounds->upper : value < bounds->lower ? value - bounds->lower : 0;
}

static inline Bounds bounds_of(const Newton *newton, size_t row)
{
    const Penalties *problem = newton->problem;
    Bounds bounds = row < problem->count ? problem->bounds[row]
                                         : problem->long_bounds[newton->taken[row - problem->count]];
    if (bounds.lower != bounds.upper)
        bounds.weight *= newton->stiffness;
    return bounds;
}

static double long_product(const Penalties *problem, size_t row, const double *vector)
{
    const float *entries = problem->long_rows + row * problem->size;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < problem->size; k++)
        sum += entries[k] * vector[k];
    return sum;
}

static void multiply(const Newton *newton, const double *vector, double *products)
{
    const Penalties *problem = newton->problem;
    for (size_t r = 0; r < problem->count; r++) {
        products[r] = 0;
        for (int k = 0; k < problem->rows[r].count; k++)
            products[r] += problem->rows[r].value[k] * vector[problem->rows[r].index[k]];
    }
    for (size_t t = 0; t < newton->taken_count; t++)
        products[problem->count + t] = long_product(problem, newton->taken[t], vector);
}

/* Sets the weights of the violated rows, and `step` to the descent that the gain and the short rows give.
 * Returns whether any weight has changed. */
static bool weigh(Newton *newton)
{
    const Penalties *problem = newton->problem;
    bool changed = false;
    memcpy(newton->step, problem->gain, problem->size * sizeof(double));
    for (size_t r = 0; r < problem->count + newton->taken_count; r++) {
        const Bounds bounds = bounds_of(newton, r);
        const double excess = outside(&bounds, newton->values[r]);
        const double weight = excess != 0 || bounds.lower == bounds.upper ? bounds.weight : 0;
        if (weight != newton->weights[r]) {
            changed = true;
            newton->factored = newton->factored && r >= problem->count;
        }
        newton->weights[r] = weight;
        for (int k = 0; r < problem->count && excess != 0 && k < problem->rows[r].count; k++)
            newton->step[problem->rows[r].index[k]] -= weight * excess * problem->rows[r].value[k];
    }
    return changed;
}

static const double *solution_of(Newton *newton, size_t t)
{
    const Penalties *problem = newton->problem;
    double *solution = newton->solutions + t * problem->size;
    if (!newton->solved[t]) {
        for (size_t k = 0; k < problem->size; k++)
            solution[newton->envelope.rank[k]] = problem->long_rows[newton->taken[t] * problem->size + k];
        envelope_forward(&newton->envelope, solution);
        newton->solved[t] = true;
    }
    return solution;
}

/* With z = L⁻¹ descent and Y = L⁻¹ × the violated long rows, the step is L⁻ᵀ (z - Y m), where
 * (YᵀY + 1 / weights) m = Yᵀz + excesses. */
static bool find_step(Newton *newton, Error *error)
{
    const Penalties *problem = newton->problem;
    const int n = (int)problem->size;
    if (!newton->factored) {
        if (!envelope_factor(&newton->envelope, problem->rows, newton->weights, problem->count, error))
            return false;
        memset(newton->solved, 0, sizeof newton->solved);
        newton->factored = true;
    }
    for (size_t k = 0; k < problem->size; k++)
        newton->ranked[newton->envelope.rank[k]] = newton->step[k];
    envelope_forward(&newton->envelope, newton->ranked);
    double multipliers[MOST_TAKEN], softness[MOST_TAKEN];
    size_t active = 0;
    for (size_t t = 0; t < newton->taken_count; t++) {
        const size_t r = problem->count + t;
        if (newton->weights[r] == 0)
            continue;
        memcpy(newton->gathered + active * problem->size, solution_of(newton, t),
               problem->size * sizeof(double));
        multipliers[active] = outside(&problem->long_bounds[newton->taken[t]], newton->values[r]);
        softness[active++] = 1 / newton->weights[r];
    }
    const int m = (int)active;
    if (m > 0) {
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, m, n, 1, newton->gathered, n, 0, newton->gram, m);
        for (size_t k = 0; k < active; k++)
            newton->gram[k * (active + 1)] = newton->gram[k * (active + 1)] * (1 + 1e-13) + softness[k];
        cblas_dgemv(CblasColMajor, CblasTrans, n, m, 1, newton->gathered, n, newton->ranked, 1, 1,
                    multipliers, 1);
        if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', m, 1, newton->gram, m, multipliers, m) != 0)
            return FAIL(error, STATUS_FAILURE, "the equations for trimming the wire are singular");
        cblas_dgemv(CblasColMajor, CblasNoTrans, n, m, -1, newton->gathered, n, multipliers, 1, 1,
                    newton->ranked, 1);
    }
    envelope_backward(&newton->envelope, newton->ranked);
    for (size_t k = 0; k < problem->size; k++)
        newton->step[k] = newton->ranked[newton->envelope.rank[k]];
    return true;
}

/* The share of the step at which the sum is least, by Newton's method on its slope, kept within a bracket. */
static double search_line(const Newton *newton)
{
    const Penalties *problem = newton->problem;
    /* A row that is violated on the same side at both ends of the step, or at neither, is one quadratic. */
    double first_slope = -cblas_ddot((int)problem->size, problem->gain, 1, newton->step, 1), steady = 0;
    size_t switching = 0;
    for (size_t r = 0; r < problem->count + newton->taken_count; r++) {
        const Bounds bounds = bounds_of(newton, r);
        const double rate = newton->slopes[r], before = outside(&bounds, newton->values[r]),
                     after = outside(&bounds, newton->values[r] + rate);
        if (bounds.lower == bounds.upper || before * after > 0) {
            first_slope += bounds.weight * before * rate;
            steady += bounds.weight * rate * rate;
        } else if (before != 0 || after != 0) {
            newton->switching[switching++] = r;
        }
    }
    double low = 0, high = 1, share = 1;
    for (int k = 0; k < 30; k++) {
        double slope = first_slope + share * steady, curvature = steady;
        for (const size_t *r = newton->switching; r < newton->switching + switching; r++) {
            const Bounds bounds = bounds_of(newton, *r);
            const double rate = newton->slopes[*r],
                         excess = outside(&bounds, newton->values[*r] + share * rate);
            slope += bounds.weight * excess * rate;
            curvature += excess != 0 ? bounds.weight * rate * rate : 0;
        }
        if (!(fabs(slope) > 1e-4 * share * curvature) || (slope < 0 && share == 1))
            break;
        *(slope < 0 ? &low : &high) = share;
        share -= slope / curvature;
        if (!(share > low && share < high))
            share = (low + high) / 2;
    }
    return share;
}

static bool descend(Newton *newton, Error *error)
{
    const Penalties *problem = newton->problem;
    const int rows = (int)(problem->count + newton->taken_count);
    multiply(newton, newton->x, newton->values);
    for (int k = 0; k < MOST_NEWTON_STEPS && (weigh(newton) || k == 0); k++) {
        if (!find_step(newton, error))
            return false;
        multiply(newton, newton->step, newton->slopes);
        const double share = search_line(newton);
        cblas_daxpy((int)problem->size, share, newton->step, 1, newton->x, 1);
        cblas_daxpy(rows, share, newton->slopes, 1, newton->values, 1);
        const int n = (int)problem->size;
        if (cblas_dnrm2(n, newton->step, 1) < 0.01 * cblas_dnrm2(n, newton->x, 1) && share > 0.5)
            break;
    }
    return true;
}

/* Takes up the worst long row of each patch, unless a worse one there is taken up already. Returns how many.
 */
static size_t take_up(Newton *newton, double *worst, size_t *worst_row)
{
    const Penalties *problem = newton->problem;
    const size_t before = newton->taken_count;
    memset(worst, 0, problem->long_count * sizeof *worst);
    const int n = (int)problem->size;
    float *products = newton->rough + n;
    for (int k = 0; k < n; k++)
        newton->rough[k] = (float)newton->x[k];
    cblas_sgemv(CblasRowMajor, CblasNoTrans, (int)problem->long_count, n, 1, problem->long_rows, n,
                newton->rough, 1, 0, products, 1);
    for (size_t r = 0; r < problem->long_count; r++) {
        const Bounds *bounds = &problem->long_bounds[r];
        const double excess = fabs(outside(bounds, products[r])) + (newton->is_taken[r] ? NEGLIGIBLE : 0);
        if (excess > NEGLIGIBLE && excess > worst[problem->patches[r]]) {
            worst[problem->patches[r]] = excess;
            worst_row[problem->patches[r]] = r;
        }
    }
    for (size_t p = 0; p < problem->long_count && newton->taken_count < MOST_TAKEN; p++)
        if (worst[p] > 0 && !newton->is_taken[worst_row[p]]) {
            newton->is_taken[worst_row[p]] = true;
            newton->taken[newton->taken_count++] = worst_row[p];
        }
    return newton->taken_count - before;
}

static bool solve_in_stages(Newton *newton, double *worst, size_t *worst_row, Error *error)
{
    for (int stage = SOFT_STAGES; stage >= 0; stage--) {
        newton->stiffness = newton->problem->stiffness * pow(STIFFENING, -stage);
        for (int round = 0;
             round < MOST_ROUNDS && (take_up(newton, worst, worst_row) > (size_t)(4 * stage) || round == 0);
             round++)
            if (!descend(newton, error))
                return false;
    }
    return true;
}

bool penalties_solve(const Penalties *problem, double *x, Error *error)
{
    const size_t n = problem->size, rows = problem->count + MOST_TAKEN;
    const size_t most = problem->long_count < MOST_TAKEN ? problem->long_count : MOST_TAKEN;
    Newton newton = {.problem = problem, .x = x, .envelope = {.size = n}};
    memset(x, 0, n * sizeof *x);
    double *block =
        memory_new(2 * n + 3 * rows + (2 * n + most) * most + problem->long_count, sizeof *block, error);
    size_t *worst_row = memory_new(problem->long_count + rows, sizeof *worst_row, error);
    newton.is_taken = memory_new(problem->long_count, sizeof *newton.is_taken, error);
    newton.rough = memory_new(n + problem->long_count, sizeof *newton.rough, error);
    bool ok = block && worst_row && newton.is_taken && newton.rough;
    if (ok) {
        newton.switching = worst_row + problem->long_count;
        newton.step = block;
        newton.ranked = newton.step + n;
        newton.values = newton.ranked + n;
        newton.slopes = newton.values + rows;
        newton.weights = newton.slopes + rows;
        newton.solutions = newton.weights + rows;
        newton.gathered = newton.solutions + n * most;
        newton.gram = newton.gathered + n * most;
        ok = solve_in_stages(&newton, newton.gram + most * most, worst_row, error);
    }
    envelope_free(&newton.envelope);
    free(newton.is_taken);
    free(newton.rough);
    free(worst_row);
    free(block);
    return ok;
}
