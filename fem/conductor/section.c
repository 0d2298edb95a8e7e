/* In the conductor the vector potential u obeys (1 + s K⁻¹ M) u = u0, where u0 is its value at DC and
 * s = j omega mu0 / rho. Lanczos's method reduces K⁻¹ M to a small tridiagonal matrix, so that one real
 * factorisation serves every frequency. */
#include "fem/conductor/section.h"

#include "base/constants.h"
#include "base/memory.h"
#include "fem/conductor/section_grid.h"

#include <cblas.h>
#include <complex.h>
#include <lapacke.h>

enum { MOST_STEPS = 48 };

typedef struct {
    size_t steps;
    double diagonal[MOST_STEPS], beside[MOST_STEPS]; /* m²; beside[k] joins k and k + 1 */
    double start_square;                             /* the integral of u0² over the quarter */
    double inner_stiffness[MOST_STEPS][MOST_STEPS];
} Reduction;

typedef struct {
    SectionGrid grid;
    bool odd;
    double *shares;  /* of each node in the conductor's area; they add up to 1 */
    double *product; /* scratch */
    double *basis;   /* MOST_STEPS + 1 vectors, orthonormal under the mass matrix */
} Lanczos;

static void multiply(const SectionGrid *grid, const double *matrix, const double *vector, double *product)
{
    cblas_dsbmv(CblasColMajor, CblasLower, (int)grid->node_count, (int)grid->band, 1, matrix,
                (int)grid->band + 1, vector, 1, 0, product, 1);
}

/* Turns a current density's load into its potential in the conductor. Eddy currents add up to nothing, so an
 * even potential drives them only by what it differs from its mean. */
static void solve_potential(const Lanczos *lanczos, double *vector)
{
    const SectionGrid *grid = &lanczos->grid;
    const int count = (int)grid->node_count;
    LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', count, (int)grid->band, 1, grid->stiffness,
                        (int)grid->band + 1, vector, count);
    const double mean = lanczos->odd ? 0 : cblas_ddot(count, lanczos->shares, 1, vector, 1);
    for (int i = 0; i < count; i++)
        vector[i] = grid->mass[(size_t)i * (grid->band + 1)] > 0 ? vector[i] - mean : 0;
}

/* u0 is y for a field of 1 T along x, and the potential over mu0 of 1 A otherwise. */
static void set_start(const Lanczos *lanczos)
{
    const SectionGrid *grid = &lanczos->grid;
    for (size_t i = 0; i < grid->node_count; i++)
        lanczos->product[i] = 1;
    multiply(grid, grid->mass, lanczos->product, lanczos->shares);
    const double area = cblas_ddot((int)grid->node_count, lanczos->shares, 1, lanczos->product, 1);
    for (size_t i = 0; i < grid->node_count; i++) {
        lanczos->shares[i] /= area;
        const bool inner = grid->mass[i * (grid->band + 1)] > 0;
        lanczos->basis[i] = !inner ? 0 : lanczos->odd ? grid->y[i] : lanczos->shares[i] / 4;
    }
    if (!lanczos->odd)
        solve_potential(lanczos, lanczos->basis);
}

static void iterate(const Lanczos *lanczos, Reduction *reduction)
{
    const SectionGrid *grid = &lanczos->grid;
    const int count = (int)grid->node_count;
    for (size_t k = 0; k < MOST_STEPS; k++) {
        double *vector = lanczos->basis + k * grid->node_count, *next = vector + count, overlaps[MOST_STEPS];
        multiply(grid, grid->mass, vector, next);
        const double square = cblas_ddot(count, vector, 1, next, 1), norm = sqrt(square);
        if (k == 0)
            reduction->start_square = square;
        else if (norm > 1e-9 * reduction->diagonal[0])
            reduction->beside[k - 1] = norm;
        else
            return;
        reduction->steps = k + 1;
        cblas_dscal(2 * count, 1 / norm, vector, 1);
        solve_potential(lanczos, next);
        /* Twice, since rounding soon spoils the orthogonality. */
        for (int sweep = 0; sweep < 2; sweep++) {
            multiply(grid, grid->mass, next, lanczos->product);
            cblas_dgemv(CblasColMajor, CblasTrans, count, (int)k + 1, 1, lanczos->basis, count,
                        lanczos->product, 1, 0, overlaps, 1);
            cblas_dgemv(CblasColMajor, CblasNoTrans, count, (int)k + 1, -1, lanczos->basis, count, overlaps,
                        1, 1, next, 1);
            reduction->diagonal[k] += overlaps[k];
        }
        if (!lanczos->odd) {
            multiply(grid, grid->inner_stiffness, vector, lanczos->product);
            cblas_dgemv(CblasColMajor, CblasTrans, count, (int)k + 1, 1, lanczos->basis, count,
                        lanczos->product, 1, 0, reduction->inner_stiffness[k], 1);
        }
    }
}

static bool reduce(const SectionShape *shape, Reduction *reduction, Error *error)
{
    *reduction = (Reduction){0};
    Lanczos lanczos = {.odd = shape->odd};
    const SectionGrid *grid = &lanczos.grid;
    if (!section_grid_build(shape, &lanczos.grid, error))
        return false;
    lanczos.shares = memory_new((MOST_STEPS + 3) * grid->node_count, sizeof(double), error);
    const bool ok =
        lanczos.shares &&
        (LAPACKE_dpbtrf(LAPACK_COL_MAJOR, 'L', (int)grid->node_count, (int)grid->band, grid->stiffness,
                        (int)grid->band + 1) == 0 ||
         FAIL(error, STATUS_FAILURE, "the skin effect of a section of %g by %g mm cannot be solved",
              2e3 * shape->half_width, 2e3 * shape->half_height));
    if (ok) {
        lanczos.product = lanczos.shares + grid->node_count;
        lanczos.basis = lanczos.product + grid->node_count;
        set_start(&lanczos);
        iterate(&lanczos, reduction);
    }
    free(lanczos.shares);
    section_grid_free(&lanczos.grid);
    return ok;
}

/* (1 + s T) amplitudes = (1, 0, ...), as a continued fraction from its far end. */
static void solve_reduced(const Reduction *reduction, double complex s, double complex *amplitudes)
{
    double complex pivots[MOST_STEPS];
    for (size_t k = reduction->steps; k-- > 0;) {
        const double complex link = s * reduction->beside[k];
        pivots[k] =
            1 + s * reduction->diagonal[k] - (k + 1 < reduction->steps ? link * link / pivots[k + 1] : 0);
    }
    for (size_t k = 0; k < reduction->steps; k++)
        amplitudes[k] = (k == 0 ? 1 : -s * reduction->beside[k - 1] * amplitudes[k - 1]) / pivots[k];
}

static double inner_energy(const Reduction *reduction, const double complex *amplitudes)
{
    double sum = 0;
    for (size_t k = 0; k < reduction->steps; k++)
        for (size_t l = 0; l <= k; l++)
            sum += (l < k ? 2 : 1) * reduction->inner_stiffness[k][l] *
                   creal(amplitudes[k] * conj(amplitudes[l]));
    return 4 * reduction->start_square * sum;
}

/* The eddy currents take the complex inductance scale × s × (the integral of u0 u) away. */
static EddyEffect eddy_effect(const Reduction *reduction, double scale, double omega, double resistivity,
                              double complex *amplitudes)
{
    const double complex s = I * omega * MU0 / resistivity;
    solve_reduced(reduction, s, amplitudes);
    const double complex lost = scale * s * 4 * reduction->start_square * amplitudes[0];
    return (EddyEffect){omega * cimag(lost), creal(lost)};
}

bool section_responses(const Conductor *conductor, double width, const double *frequencies, size_t count,
                       SectionResponse *responses, Error *error)
{
    double highest = 1;
    for (size_t i = 0; i < count; i++)
        highest = fmax(highest, frequencies[i]);
    const bool round = conductor->shape == CONDUCTOR_ROUND;
    const double rho = conductor->resistivity, depth = sqrt(rho / (M_PI * MU0 * highest));
    const double half_width = width / 2, half_height = round ? half_width : conductor->height / 2;
    Reduction own, along_width, along_height;
    if (!reduce(&(SectionShape){round, half_width, half_height, depth, false}, &own, error) ||
        !reduce(&(SectionShape){round, half_width, half_height, depth, true}, &along_width, error))
        return false;
    if (half_width == half_height)
        along_height = along_width;
    else if (!reduce(&(SectionShape){round, half_height, half_width, depth, true}, &along_height, error))
        return false;
    for (size_t i = 0; i < count; i++) {
        const double omega = 2 * M_PI * frequencies[i];
        double complex amplitudes[MOST_STEPS] = {0};
        responses[i].skin = eddy_effect(&own, MU0, omega, rho, amplitudes);
        responses[i].internal_inductance = MU0 * inner_energy(&own, amplitudes);
        responses[i].along_width = eddy_effect(&along_width, 1 / MU0, omega, rho, amplitudes);
        responses[i].along_height = eddy_effect(&along_height, 1 / MU0, omega, rho, amplitudes);
    }
    return true;
}
