#include "physics/multipole.h"

#include <pthread.h>

/* Terms are sorted by degree, so those that may pair with a given one are the first few. */
typedef struct {
    int power[3], degree;
    int lower[3], twice_lower[3]; /* the terms with one power less, and two; 0 where there is none */
    int axis;                     /* one along which the power is positive */
    int partner_count;
    unsigned char
        product[MULTIPOLE_TERMS]; /* the term whose powers are the sums of this one's and a partner's */
} Term;

static Term terms[MULTIPOLE_TERMS];

static int terms_below(int degree)
{
    return degree * (degree + 1) * (degree + 2) / 6;
}

static int term_index(int i, int j, int k)
{
    return i < 0 || j < 0 || k < 0 ? 0 : terms_below(i + j + k) + (j + k) * (j + k + 1) / 2 + k;
}

static void tabulate_terms(void)
{
    for (int i = 0; i <= MULTIPOLE_ORDER; i++)
        for (int j = 0; i + j <= MULTIPOLE_ORDER; j++)
            for (int k = 0; i + j + k <= MULTIPOLE_ORDER; k++)
                terms[term_index(i, j, k)] = (Term){
                    .power = {i, j, k},
                    .degree = i + j + k,
                    .lower = {term_index(i - 1, j, k), term_index(i, j - 1, k), term_index(i, j, k - 1)},
                    .twice_lower = {term_index(i - 2, j, k), term_index(i, j - 2, k),
                                    term_index(i, j, k - 2)},
                    .axis = i > 0   ? 0
                            : j > 0 ? 1
                                    : 2,
                    .partner_count = terms_below(MULTIPOLE_ORDER - i - j - k + 1),
                };
    for (Term *term = terms; term < terms + MULTIPOLE_TERMS; term++)
        for (int n = 0; n < term->partner_count; n++)
            term->product[n] = (unsigned char)term_index(term->power[0] + terms[n].power[0],
                                                         term->power[1] + terms[n].power[1],
                                                         term->power[2] + terms[n].power[2]);
}

void multipole_prepare(void)
{
    static pthread_once_t first_use = PTHREAD_ONCE_INIT;
    pthread_once(&first_use, tabulate_terms);
}

/* x^i y^j z^k / (i! j! k!) */
static void scaled_powers(Vec3 offset, double *powers)
{
    double step[3][MULTIPOLE_ORDER + 1] = {{0}};
    for (int axis = 0; axis < 3; axis++)
        for (int n = 1; n <= MULTIPOLE_ORDER; n++)
            step[axis][n] = vec3_component(offset, axis) / n;
    powers[0] = 1;
    for (int n = 1; n < MULTIPOLE_TERMS; n++) {
        const int axis = terms[n].axis;
        powers[n] = powers[terms[n].lower[axis]] * step[axis][terms[n].power[axis]];
    }
}

void multipole_add_element(Multipole *multipole, Vec3 position, Vec3 element)
{
    double powers[MULTIPOLE_TERMS];
    scaled_powers(vec3_sub(position, multipole->centre), powers);
    for (int n = 0; n < MULTIPOLE_TERMS; n++)
        multipole->moments[n] = vec3_add_scaled(multipole->moments[n], powers[n], element);
}

void multipole_add(Multipole *multipole, const Multipole *part)
{
    double powers[MULTIPOLE_TERMS];
    scaled_powers(vec3_sub(part->centre, multipole->centre), powers);
    for (int m = 0; m < MULTIPOLE_TERMS; m++) {
        for (int n = 0; n < terms[m].partner_count; n++) {
            Vec3 *moment = &multipole->moments[terms[m].product[n]];
            *moment = vec3_add_scaled(*moment, powers[n], part->moments[m]);
        }
    }
}

/* The kernel's derivatives D at r. For powers k of degree n,
 * n (r² + g²) D(k) = -(2n - 1) sum k_i r_i D(k - e_i) - (n - 1) sum k_i (k_i - 1) D(k - 2 e_i). */
static void kernel_derivatives(Vec3 r, double softening, double *derivatives)
{
    const double inverse_square = 1 / (vec3_dot(r, r) + softening), along[3] = {r.x, r.y, r.z};
    derivatives[0] = sqrt(inverse_square);
    for (int degree = 1; degree <= MULTIPOLE_ORDER; degree++) {
        const double first = -(2 * degree - 1) * inverse_square / degree,
                     second = -(degree - 1) * inverse_square / degree;
        for (int n = terms_below(degree); n < terms_below(degree + 1); n++) {
            const Term *term = &terms[n];
            double sum = 0;
            for (int axis = 0; axis < 3; axis++) {
                const double power = term->power[axis];
                sum += power * (first * along[axis] * derivatives[term->lower[axis]] +
                                second * (power - 1) * derivatives[term->twice_lower[axis]]);
            }
            derivatives[n] = sum;
        }
    }
}

double multipole_coupling(const Multipole *first, const Multipole *second, double softening)
{
    double derivatives[MULTIPOLE_TERMS], sum = 0;
    kernel_derivatives(vec3_sub(second->centre, first->centre), softening, derivatives);
    for (int m = 0; m < MULTIPOLE_TERMS; m++) {
        Vec3 potential = {0, 0, 0};
        for (int n = 0; n < terms[m].partner_count; n++)
            potential = vec3_add_scaled(potential, derivatives[terms[m].product[n]], second->moments[n]);
        sum += (terms[m].degree % 2 ? -1 : 1) * vec3_dot(first->moments[m], potential);
    }
    return sum;
}
