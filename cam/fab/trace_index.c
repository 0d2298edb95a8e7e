#include "cam/fab/trace_index.h"

#include "base/memory.h"

static long cell_of(const TraceIndex *index, double distance, long count)
{
    return (long)fmax(0, fmin((double)(count - 1), distance / index->cell));
}

/* No segment is longer than a cell, so it touches four at most. Counts them, or with `fill` enters them. */
static void enter_segments(TraceIndex *index, bool fill)
{
    for (size_t i = 1; i < index->trace.count; i++) {
        const Spot a = index->trace.spots[i - 1], b = index->trace.spots[i];
        if (b.first)
            continue;
        const long left = cell_of(index, fmin(a.x, b.x) - index->box.left, index->columns);
        const long right = cell_of(index, fmax(a.x, b.x) - index->box.left, index->columns);
        const long top = cell_of(index, fmax(a.y, b.y) - index->box.bottom, index->rows);
        for (long row = cell_of(index, fmin(a.y, b.y) - index->box.bottom, index->rows); row <= top; row++)
            for (long cell = row * index->columns + left; cell <= row * index->columns + right; cell++) {
                if (fill)
                    index->segments[--index->starts[cell]] = i;
                else
                    index->starts[cell]++;
            }
    }
}

bool index_build(const Trace *trace, double period, double reach, TraceIndex *index, Error *error)
{
    enum { MOST_CELLS_ACROSS = 1000 };
    *index = (TraceIndex){.period = period, .widest = trace_widest(trace)};
    Trace folded = {0};
    trace_fold(trace, period, 8 * reach, &folded);
    const Box box = index->box = folded.count > 0 ? trace_box(&folded) : (Box){0};
    index->cell = fmax(reach, fmax(box.right - box.left, box.top - box.bottom) / MOST_CELLS_ACROSS);
    trace_divide(&folded, index->cell, &index->trace);
    trace_free(&folded);
    index->columns = 1 + (long)((box.right - box.left) / index->cell);
    index->rows = 1 + (long)((box.top - box.bottom) / index->cell);
    const size_t cells = (size_t)(index->columns * index->rows);
    index->starts = memory_new(cells + 1, sizeof *index->starts, error);
    if (!index->starts || !trace_ok(&index->trace, error))
        return false;
    enter_segments(index, false);
    for (size_t cell = 1; cell <= cells; cell++)
        index->starts[cell] += index->starts[cell - 1];
    index->segments = memory_new(index->starts[cells], sizeof *index->segments, error);
    if (index->segments)
        enter_segments(index, true);
    return index->segments != NULL;
}

void index_free(TraceIndex *index)
{
    trace_free(&index->trace);
    free(index->starts);
    free(index->segments);
    *index = (TraceIndex){0};
}

Nearby index_near(const TraceIndex *index, Spot place, double radius)
{
    if (!index->segments)
        return (Nearby){.index = index, .last_row = -1};
    radius = fmax(radius, 0);
    const double shift = index->period > 0 ? index->period * round(place.y / index->period) : 0;
    const double x = place.x - index->box.left, y = place.y - shift - index->box.bottom;
    return (Nearby){.index = index,
                    .shift = shift,
                    .first_column = cell_of(index, x - radius, index->columns),
                    .last_column = cell_of(index, x + radius, index->columns),
                    .row = cell_of(index, y - radius, index->rows),
                    .last_row = cell_of(index, y + radius, index->rows)};
}

bool nearby_next(Nearby *nearby, Spot *a, Spot *b)
{
    const TraceIndex *index = nearby->index;
    while (nearby->next == nearby->end) {
        if (nearby->row > nearby->last_row)
            return false;
        const size_t *row = index->starts + nearby->row++ * index->columns;
        nearby->next = row[nearby->first_column];
        nearby->end = row[nearby->last_column + 1];
    }
    const size_t i = index->segments[nearby->next++];
    *a = index->trace.spots[i - 1];
    *b = index->trace.spots[i];
    a->y += nearby->shift;
    b->y += nearby->shift;
    return true;
}

double index_clearance(const TraceIndex *index, Spot place, double most)
{
    Spot a, b;
    for (Nearby n = index_near(index, place, most + index->widest / 2); nearby_next(&n, &a, &b);) {
        const Spot near = spot_nearest_disc(a, b, place);
        most = fmin(most, spot_gap(near, place) - near.width / 2);
    }
    return most;
}
