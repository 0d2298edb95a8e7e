#include "cam/route/envelope.h"

#include "base/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* The terms that hold unknown u are heads[u], next[heads[u]], ... less one, until zero. */
typedef struct {
    const ShortRow *rows;
    size_t *heads, *next, *queue;
} Graph;

/* Ranks the unknowns that `start` is linked to, breadth first, from `ranked` on. Returns the new count. */
static size_t rank_from(const Graph *graph, size_t start, size_t *rank, size_t ranked)
{
    size_t taken = ranked;
    graph->queue[ranked] = start;
    rank[start] = ranked++;
    for (; taken < ranked; taken++)
        for (size_t term = graph->heads[graph->queue[taken]]; term > 0; term = graph->next[term - 1]) {
            const ShortRow *row = &graph->rows[(term - 1) / ROW_TERMS];
            for (int k = 0; k < row->count; k++)
                if (rank[row->index[k]] == SIZE_MAX) {
                    graph->queue[ranked] = (size_t)row->index[k];
                    rank[row->index[k]] = ranked++;
                }
        }
    return ranked;
}

/* Cuthill and McKee's order, reversed, from the far end of a first search. */
static void rank_all(const Graph *graph, size_t size, size_t *rank)
{
    for (size_t u = 0; u < size; u++)
        rank[u] = SIZE_MAX;
    for (size_t u = 0, ranked = 0; u < size; u++) {
        if (rank[u] != SIZE_MAX)
            continue;
        const size_t end = rank_from(graph, u, rank, ranked);
        for (size_t k = ranked; k < end; k++)
            rank[graph->queue[k]] = SIZE_MAX;
        ranked = rank_from(graph, graph->queue[end - 1], rank, ranked);
    }
    for (size_t u = 0; u < size; u++)
        rank[u] = size - 1 - rank[u];
}

static void find_lines(Envelope *envelope, const ShortRow *rows, size_t count)
{
    const size_t *rank = envelope->rank;
    size_t *first = envelope->first, total = 0;
    for (size_t i = 0; i < envelope->size; i++)
        first[i] = i;
    for (const ShortRow *row = rows; row < rows + count; row++) {
        size_t lowest = SIZE_MAX;
        for (int k = 0; k < row->count; k++)
            lowest = rank[row->index[k]] < lowest ? rank[row->index[k]] : lowest;
        for (int k = 0; k < row->count; k++)
            if (lowest < first[rank[row->index[k]]])
                first[rank[row->index[k]]] = lowest;
    }
    for (size_t i = 0; i < envelope->size; i++) {
        total += i - first[i] + 1;
        envelope->diagonal[i] = total - 1;
    }
}

bool envelope_order(Envelope *envelope, size_t size, const ShortRow *rows, size_t count, Error *error)
{
    *envelope = (Envelope){.size = size, .rank = memory_new(3 * size, sizeof(size_t), error)};
    size_t *block = envelope->rank ? memory_new(2 * size + count * ROW_TERMS, sizeof *block, error) : NULL;
    if (!block)
        return false;
    envelope->first = envelope->rank + size;
    envelope->diagonal = envelope->first + size;
    const Graph graph = {.rows = rows, .heads = block, .queue = block + size, .next = block + 2 * size};
    for (size_t r = 0; r < count; r++)
        for (size_t k = 0; k < (size_t)rows[r].count; k++) {
            graph.next[r * ROW_TERMS + k] = graph.heads[rows[r].index[k]];
            graph.heads[rows[r].index[k]] = r * ROW_TERMS + k + 1;
        }
    rank_all(&graph, size, envelope->rank);
    free(block);
    find_lines(envelope, rows, count);
    envelope->values = memory_new(envelope->diagonal[size - 1] + 1, sizeof(double), error);
    return envelope->values;
}

/* Entry (i, j) is line(i)[j - first[i]]. */
static double *line_of(const Envelope *envelope, size_t i)
{
    return envelope->values + envelope->diagonal[i] - (i - envelope->first[i]);
}

static inline double dot(const double *a, const double *b, size_t count)
{
    if (count > 24)
        return cblas_ddot((int)count, a, 1, b, 1);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

static void assemble(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count)
{
    memset(envelope->values, 0, (envelope->diagonal[envelope->size - 1] + 1) * sizeof(double));
    for (size_t r = 0; r < count; r++) {
        size_t ranks[ROW_TERMS];
        for (int a = 0; a < rows[r].count; a++)
            ranks[a] = envelope->rank[rows[r].index[a]];
        for (int a = 0; a < rows[r].count; a++) {
            const double weighted = weights[r] * rows[r].value[a];
            envelope->values[envelope->diagonal[ranks[a]]] += weighted * rows[r].value[a];
            for (int b = 0; b < a; b++) {
                const size_t i = ranks[a] > ranks[b] ? ranks[a] : ranks[b], j = ranks[a] + ranks[b] - i;
                envelope->values[envelope->diagonal[i] - (i - j)] +=
                    (i == j ? 2 : 1) * weighted * rows[r].value[b];
            }
        }
    }
}

/* The diagonal holds its reciprocal. */
bool envelope_factor(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count,
                     Error *error)
{
    assemble(envelope, rows, weights, count);
    const size_t *first = envelope->first;
    for (size_t i = 0; i < envelope->size; i++) {
        double *line = line_of(envelope, i);
        for (size_t j = first[i]; j < i; j++) {
            const size_t from = first[i] > first[j] ? first[i] : first[j];
            const double *other = line_of(envelope, j);
            line[j - first[i]] =
                (line[j - first[i]] - dot(line + from - first[i], other + from - first[j], j - from)) *
                other[j - first[j]];
        }
        const double square = line[i - first[i]] - dot(line, line, i - first[i]);
        if (!(square > 0))
            return FAIL(error, STATUS_FAILURE, "the equations for trimming the wire are singular");
        line[i - first[i]] = 1 / sqrt(square);
    }
    return true;
}

void envelope_forward(const Envelope *envelope, double *block, size_t columns)
{
    for (size_t i = 0; i < envelope->size; i++) {
        const size_t first = envelope->first[i];
        const double *line = line_of(envelope, i), reciprocal = line[i - first];
        if (columns == 1)
            block[i] = (block[i] - dot(line, block + first, i - first)) * reciprocal;
        else if (i > first)
            cblas_dgemv(CblasColMajor, CblasNoTrans, (int)columns, (int)(i - first), -reciprocal,
                        block + first * columns, (int)columns, line, 1, reciprocal, block + i * columns, 1);
        else
            cblas_dscal((int)columns, reciprocal, block + i * columns, 1);
    }
}

void envelope_backward(const Envelope *envelope, double *vector)
{
    for (size_t i = envelope->size; i-- > 0;) {
        const size_t first = envelope->first[i];
        const double *line = line_of(envelope, i), solved = vector[i] * line[i - first];
        vector[i] = solved;
        for (size_t j = first; j < i; j++)
            vector[j] -= solved * line[j - first];
    }
}

void envelope_free(Envelope *envelope)
{
    free(envelope->rank);

    free(envelope->values);
    *envelope = (Envelope){0};
}
