#include "physics/harmonics.h"

#include "base/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <pthread.h>

enum { MOST_TERMS = (HARMONICS_MOST_DEGREE + 1) * (HARMONICS_MOST_DEGREE + 1), ROWS_AT_ONCE = 256 };

/* A term is undetermined if its size at the points is below this share of the best determined one's. The
 * normal equations square it, so it cannot go much lower. */
#define LEAST_DETERMINED 1e-6

/* S(n, m) = rise z S(n-1, m) - fall r² S(n-2, m), and (x + i y) rise S(m-1, m-1) for n = m. */
static struct {
    double rise, fall;
} recurrence[HARMONICS_MOST_DEGREE + 1][HARMONICS_MOST_DEGREE + 1];

static void tabulate_recurrence(void)
{
    for (int m = 0; m <= HARMONICS_MOST_DEGREE; m++) {
        recurrence[m][m].rise = m < 2 ? 1 : sqrt((2.0 * m - 1) / (2.0 * m));
        for (int n = m + 1; n <= HARMONICS_MOST_DEGREE; n++) {
            const double norm = sqrt(n * n - m * m);
            recurrence[m][n].rise = (2 * n - 1) / norm;
            recurrence[m][n].fall = sqrt((n - 1) * (n - 1) - m * m) / norm;
        }
    }
}

void harmonics_evaluate(int degree, Vec3 point, double *values)
{
    static pthread_once_t first_use = PTHREAD_ONCE_INIT;
    pthread_once(&first_use, tabulate_recurrence);
    const double square = vec3_dot(point, point);
    double cosine = 1, sine = 0;
    for (int m = 0; m <= degree; m++) {
        if (m > 0) {
            const double next = recurrence[m][m].rise * (point.x * cosine - point.y * sine);
            sine = recurrence[m][m].rise * (point.x * sine + point.y * cosine);
            cosine = next;
        }
        double before = 0, now = 1;
        for (int n = m; n <= degree; n++) {
            if (n > m) {
                const double next =
                    recurrence[m][n].rise * point.z * now - recurrence[m][n].fall * square * before;
                before = now;
                now = next;
            }
            values[harmonic_index(n, -m)] = now * sine;
            values[harmonic_index(n, m)] = now * cosine;
        }
    }
}

static void series_terms(const HarmonicSeries *series, Vec3 point, double *terms)
{
    harmonics_evaluate(series->degree, vec3_scale(vec3_sub(point, series->centre), 1 / series->radius),
                       terms);
}

/* The normal equations, with the values as a last column, gathered a few rows at a time: the memory does not
 * grow with the points. */
static void gather_products(const HarmonicSeries *series, const Vec3 *points, const double *values,
                            const double *weights, size_t count, double *rows, double *products)
{
    const size_t terms = harmonic_count(series->degree), width = terms + 1;
    for (size_t first = 0; first < count; first += ROWS_AT_ONCE) {
        const size_t height = count - first < ROWS_AT_ONCE ? count - first : ROWS_AT_ONCE;
        for (size_t i = 0; i < height; i++) {
            double *row = rows + i * width;
            series_terms(series, points[first + i], row);
            row[terms] = values[first + i];
            if (weights)
                cblas_dscal((int)width, sqrt(weights[first + i]), row, 1);
        }
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, (int)width, (int)height, 1, rows, (int)width, 1,
                    products, (int)width);
    }
}

/* Scaling each degree to one size lets points in a region much smaller than the radius determine it. */
static void scale_degrees(int degree, double *products, double *scales)
{
    const size_t terms = harmonic_count(degree), width = terms + 1;
    for (int n = 0; n <= degree; n++) {
        double square = 0;
        for (int m = -n; m <= n; m++)
            square += products[harmonic_index(n, m) * (width + 1)];
        for (int m = -n; m <= n; m++)
            scales[harmonic_index(n, m)] = square > 0 ? sqrt((2 * n + 1) / square) : 1;
    }
    for (size_t j = 0; j < width; j++)
        for (size_t i = 0; i <= j && i < terms; i++)
            products[j * width + i] *= scales[i] * (j < terms ? scales[j] : 1);
}

/* Cholesky's method where every term is well determined; else the solution of least norm. */
static bool solve_products(size_t terms, double *products, double *factor, double *solution, Error *error)
{
    const int n = (int)terms, width = n + 1;
    const double least = LEAST_DETERMINED * LEAST_DETERMINED;
    cblas_dcopy(n, products + terms * (terms + 1), 1, solution, 1);
    LAPACKE_dlacpy(LAPACK_COL_MAJOR, 'U', n, n, products, width, factor, n);
    double inverse_condition = 0;
    if (LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', n, factor, n) == 0)
        LAPACKE_dpocon(LAPACK_COL_MAJOR, 'U', n, factor, n,
                       LAPACKE_dlansy(LAPACK_COL_MAJOR, '1', 'U', n, products, width), &inverse_condition);
    int status = 0;
    if (inverse_condition > least) {
        status = LAPACKE_dpotrs(LAPACK_COL_MAJOR, 'U', n, 1, factor, n, solution, n);
    } else {
        for (size_t j = 0; j < terms; j++)
            for (size_t i = 0; i < j; i++)
                products[i * (terms + 1) + j] = products[j * (terms + 1) + i];
        double singular_values[MOST_TERMS];
        int rank = 0;
        status = LAPACKE_dgelsd(LAPACK_COL_MAJOR, n, n, 1, products, width, solution, n, singular_values,
                                least, &rank);
    }
    return status == 0 ||
           FAIL(error, STATUS_FAILURE, "the fit of harmonics failed (LAPACK status %d)", status);
}

bool harmonics_fit(HarmonicSeries *series, const Vec3 *points, const double *values, const double *weights,
                   size_t count, Error *error)
{
    if (series->degree < 0 || series->degree > HARMONICS_MOST_DEGREE || !(series->radius > 0))
        return FAIL(error, STATUS_BAD_INPUT, "harmonics need a degree from 0 to %d and a positive radius",
                    HARMONICS_MOST_DEGREE);
    const size_t terms = harmonic_count(series->degree), width = terms + 1;
    if (count < terms)
        return FAIL(error, STATUS_BAD_INPUT, "harmonics up to degree %d need at least %zu points, not %zu",
                    series->degree, terms, count);
    double *products = memory_new(width * (2 * width + ROWS_AT_ONCE), sizeof *products, error);
    if (!products)
        return false;
    double *work = products + width * width, scales[MOST_TERMS] = {0};
    gather_products(series, points, values, weights, count, work, products);
    scale_degrees(series->degree, products, scales);
    const bool ok = solve_products(terms, products, work, series->coefficients, error);
    for (size_t i = 0; i < MOST_TERMS; i++)
        series->coefficients[i] = i < terms ? series->coefficients[i] * scales[i] : 0;
    free(products);
    return ok;
}

double harmonics_sum(const HarmonicSeries *series, Vec3 point)
{
    double terms[MOST_TERMS];
    series_terms(series, point, terms);
    return cblas_ddot((int)harmonic_count(series->degree), terms, 1, series->coefficients, 1);
}
