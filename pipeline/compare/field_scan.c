#include "compare/field_scan.h"

#include "base/kdtree.h"
#include "base/memory.h"
#include "compare/drift.h"
#include "compare/linear_fit.h"
#include "compare/places.h"

/* Positions closer than this share of the scan's spacing are one point. The spacing is taken as the radius
 * over the cube root of the count, which makes it 0.08 mm for 125 points within 100 mm. */
#define SAME_POINT 4e-3

/* A point of the reference may lie this share of the radius from the scan's. */
#define MATCHING_POINT 2e-3

static double radius_of(const Vec3 *points, size_t count)
{
    HarmonicFit extent = {0};
    fit_place_among(&extent, points, count);
    return extent.radius;
}

static bool treat_drift(const char *path, const MapReading *spec, Readings *readings, const uint32_t *places,
                        FieldScan *scan, Error *error)
{
    const bool correct = spec->source->correct_drift;
    Drift drift;
    if (!drift_find(readings, places, scan->count, correct, &drift, error))
        return false;
    if (correct && !drift.known)
        return FAIL(
            error, STATUS_BAD_INPUT,
            "%s: drift cannot be corrected, since no point is visited both early and late in the scan", path);
    if (correct)
        log_add(scan->log, "%s: a drift of %s was taken off, as a line of %d piece%s.", file_name(path),
                quantity_text(drift.range, "T").text, drift.pieces, drift.pieces == 1 ? "" : "s");
    else if (drift.known && drift.range > 0)
        log_add(scan->log, "%s: revisited points show a drift of %s, which %s would take off.",
                file_name(path), quantity_text(drift.range, "T").text,
                spec->in_case ? "drift=\"yes\"" : "--drift");
    return true;
}

/* A point's number is never above that of its reading, so the means can take the readings' room, and the
 * counts that of the times. */
static void average(Readings *readings, const uint32_t *places, FieldScan *scan)
{
    double *repeats = readings->times;
    size_t seen = 0;
    for (size_t i = 0; i < readings->count; i++) {
        const size_t place = places[i];
        if (place == seen) {
            repeats[seen] = 1;
            readings->points[seen] = readings->points[i];
            readings->values[seen] = readings->values[i];
            readings->lines[seen++] = readings->lines[i];
        } else {
            const double share = 1 / ++repeats[place];
            readings->points[place] = vec3_mix(readings->points[place], readings->points[i], share);
            readings->values[place] += share * (readings->values[i] - readings->values[place]);
        }
    }
    *scan = (FieldScan){.points = readings->points,
                        .values = readings->values,
                        .lines = readings->lines,
                        .count = seen,
                        .readings = readings->count,
                        .dropped = readings->dropped,
                        .sensed = readings->sensed,
                        .direction = readings->direction,
                        .main_field = NAN,
                        .simulated = readings->simulated,
                        .log = scan->log};
    *readings = (Readings){.times = repeats};
}

static bool read_one(const char *path, const MapReading *spec, FieldScan *scan, Error *error)
{
    Readings readings;
    if (!readings_read(path, spec, &readings, scan->log, error))
        return false;
    const double reach =
        SAME_POINT * radius_of(readings.points, readings.count) / cbrt((double)readings.count);
    uint32_t *places = places_find(readings.points, readings.count, reach, &scan->count, error);
    const bool ok = places && treat_drift(path, spec, &readings, places, scan, error);
    if (ok)
        average(&readings, places, scan);
    if (ok && scan->count < scan->readings)
        log_add(scan->log, "%s: %zu readings averaged on %zu points.", file_name(path), scan->readings,
                scan->count);
    free(places);
    readings_free(&readings);
    return ok;
}

static double keep_nearest(void *context, size_t index, double distance, double radius)
{
    (void)radius;
    *(size_t *)context = index;
    return distance;
}

static bool have_same_points(const FieldScan *a, const FieldScan *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = vec3_distance(a->points[i], b->points[i]) == 0;
    return same;
}

static bool subtract(FieldScan *scan, const FieldScan *reference, const MapSource *source, Error *error)
{
    if (scan->sensed != reference->sensed && scan->sensed != SENSED_UNNAMED &&
        reference->sensed != SENSED_UNNAMED)
        return FAIL(error, STATUS_BAD_INPUT, "%s and %s: one holds a component and the other the magnitude",
                    source->file.text, source->reference.text);
    if (scan->sensed == SENSED_COMPONENT && reference->sensed == SENSED_COMPONENT &&
        vec3_distance(scan->direction, reference->direction) > 0)
        return FAIL(error, STATUS_BAD_INPUT, "%s and %s hold different components", source->file.text,
                    source->reference.text);
    const bool same_path = have_same_points(scan, reference);
    KdTree *tree = same_path ? NULL : kdtree_new(reference->points, reference->count, error);
    if (!same_path && !tree)
        return false;
    const double reach = MATCHING_POINT * radius_of(scan->points, scan->count);
    size_t kept = 0;
    uint32_t first_lost = 0;
    double common = 0;
    for (size_t i = 0; i < scan->count; i++) {
        size_t match = same_path ? i : SIZE_MAX;
        if (tree)
            kdtree_search(tree, scan->points[i], reach, keep_nearest, &match);
        if (match == SIZE_MAX) {
            first_lost = first_lost ? first_lost : scan->lines[i];
            continue;
        }
        const double own = (scan->values[i] - reference->values[match]) / (source->opposite ? 2 : 1);
        common += scan->values[i] - own;
        scan->points[kept] = scan->points[i];
        scan->values[kept] = own;
        scan->lines[kept++] = scan->lines[i];
    }
    kdtree_free(tree);
    const size_t lost = scan->count - kept;
    if (lost >= kept)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s:%u: %s has no reading at this point, nor at %zu more of the %zu; both scans must "
                    "visit the same points",
                    source->file.text, first_lost, source->reference.text, lost - 1, scan->count);
    log_add(scan->log,
            source->opposite ? "The field is half the difference from %s, at the opposite current."
                             : "The background %s was subtracted.",
            file_name(source->reference.text));
    if (lost > 0)
        log_add(scan->log, "Points left out because %s has no reading there: %zu, the first on line %u.",
                file_name(source->reference.text), lost, first_lost);
    scan->count = kept;
    scan->dropped += lost;
    scan->main_field = common / (double)kept;
    scan->simulated = scan->simulated || reference->simulated;
    return true;
}

bool field_scan_read(const MapReading *spec, FieldScan *scan, Error *error)
{
    const MapSource *source = spec->source;
    *scan = (FieldScan){.log = json_array()};
    bool ok = read_one(source->file.text, spec, scan, error);
    if (ok && source->reference.text[0]) {
        FieldScan reference = {.log = json_incref(scan->log)};
        ok = read_one(source->reference.text, spec, &reference, error) &&
             subtract(scan, &reference, source, error);
        field_scan_free(&reference);
    }
    if (!ok)
        field_scan_free(scan);
    return ok;
}

void field_scan_free(FieldScan *scan)
{
    free(scan->points);
    free(scan->values);
    free(scan->lines);
    json_decref(scan->log);
    *scan = (FieldScan){0};
}
