/* Cholesky's factor of a sparse positive definite matrix that is a sum of outer products of short rows. Each
 * line of the factor is stored from its first non-zero on, in an order that keeps those stretches short. */
#ifndef CAM_ROUTE_ENVELOPE_H
#define CAM_ROUTE_ENVELOPE_H

#include "base/error.h"

#include <stddef.h>

enum { ROW_TERMS = 8 };

/* An unknown may appear in several terms. */
typedef struct {
    int count;
    int index[ROW_TERMS];
    double value[ROW_TERMS];
} ShortRow;

static inline double row_times(const ShortRow *row, const double *x)
{
    double sum = 0;
    for (int k = 0; k < row->count; k++)
        sum += row->value[k] * x[row->index[k]];
    return sum;
}

/* Owns its arrays. */
typedef struct {
    size_t size;
    size_t *rank;     /* each unknown's place in the order; vectors are passed in that order */
    size_t *first;    /* column of each line */
    size_t *diagonal; /* where each line's last entry stands in `values` */
    double *values;

} Envelope;

/* Chooses the order, and makes room for the factor. */
bool envelope_order(Envelope *envelope, size_t size, const ShortRow *rows, size_t count, Error *error);

/* Factors the sum of weight × row × row as L Lᵀ. */
bool envelope_factor(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count,
                     Error *error);

/* block = L⁻¹ block, where the block has `columns` values for each unknown; and vector = L⁻ᵀ vector. */
void envelope_forward(const Envelope *envelope, double *block, size_t columns);
void envelope_backward(const Envelope *envelope, double *vector);

void envelope_free(Envelope *envelope);

#endif
