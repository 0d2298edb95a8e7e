#include "cam/route/envelope.h"

#include "base/memory.h"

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

static bool choose_order(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count,
                         Error *error)
{
    const size_t size = envelope->size;
    if (!envelope->rank)
        envelope->rank = memory_new(3 * size, sizeof(size_t), error);
    size_t *block = envelope->rank ? memory_new(2 * size + count * ROW_TERMS, sizeof *block, error) : NULL;
    if (!block)
        return false;
    envelope->first = envelope->rank + size;
    envelope->diagonal = envelope->first + size;
    const Graph graph = {.rows = rows, .heads = block, .queue = block + size, .next = block + 2 * size};
    for (size_t r = 0; r < count; r++)
        for (size_t k = 0; weights[r] > 0 && k < (size_t)rows[r].count; k++) {
            graph.next[r * ROW_TERMS + k] = graph.heads[rows[r].index[k]];
            graph.heads[rows[r].index[k]] = r * ROW_TERMS + k + 1;
        }
    rank_all(&graph, size, envelope->rank);
    free(block);
    return true;
}

/* Entry (i, j) is line(i)[j - first[i]]. */
static double *line_of(const Envelope *envelope, size_t i)
{
    return envelope->values + envelope->diagonal[i] - (i - envelope->first[i]);
}

static inline double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

static bool assemble(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count,
                     Error *error)
{
    const size_t *rank = envelope->rank;
    size_t *first = envelope->first, total = 0;
    for (size_t i = 0; i < envelope->size; i++)
        first[i] = i;
    for (size_t r = 0; r < count; r++) {
        size_t lowest = SIZE_MAX;
        for (int k = 0; weights[r] > 0 && k < rows[r].count; k++)
            lowest = rank[rows[r].index[k]] < lowest ? rank[rows[r].index[k]] : lowest;
        for (int k = 0; weights[r] > 0 && k < rows[r].count; k++)
            if (lowest < first[rank[rows[r].index[k]]])
                first[rank[rows[r].index[k]]] = lowest;
    }
    for (size_t i = 0; i < envelope->size; i++) {
        total += i - first[i] + 1;
        envelope->diagonal[i] = total - 1;
    }
    if (!memory_reserve(&envelope->values, &envelope->capacity, total + 1, sizeof(double), error))
        return false;
    memset(envelope->values, 0, total * sizeof(double));
    for (size_t r = 0; r < count; r++)
        for (int a = 0; weights[r] > 0 && a < rows[r].count; a++)
            for (int b = 0; b < rows[r].count; b++) {
                const size_t i = rank[rows[r].index[a]], j = rank[rows[r].index[b]];
                if (j <= i)
                    line_of(envelope, i)[j - first[i]] += weights[r] * rows[r].value[a] * rows[r].value[b];
            }
    return true;
}

/* The diagonal holds its reciprocal. */
bool envelope_factor(Envelope *envelope, const ShortRow *rows, const double *weights, size_t count,
                     Error *error)
{
    if (!choose_order(envelope, rows, weights, count, error) ||
        !assemble(envelope, rows, weights, count, error))
        return false;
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

void envelope_forward(const Envelope *envelope, double *vector)
{
    for (size_t i = 0; i < envelope->size; i++) {
        const size_t first = envelope->first[i];
        const double *line = line_of(envelope, i);
        vector[i] = (vector[i] - dot(line, vector + first, i - first)) * line[i - first];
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
