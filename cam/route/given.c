/* A wire that the user brings: one path, or several loops that carry the same current. */
#include "base/table.h"
#include "cam/route/figures.h"
#include "model/result.h"

/* A path whose ends are farther apart than this share of its length gets a note. */
static const double WIDE_GAP = 0.02;

/* A last point on the first closes the path. */
static bool end_path(Wire *wire, double width, const char *path_name, size_t line, Error *error)
{
    WirePath *path = &wire->paths[wire->path_count - 1];
    const Vec3 *p = wire->points + path->first;
    if (path->count > 1 && vec3_distance(p[0], p[path->count - 1]) < 1e-3 * width) {
        path->open = false;
        path->count--;
        wire->point_count--;
    }
    if (path->count < 3)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%s:%zu: the path that ends here has fewer than three different points", path_name, line);
    return true;
}

static bool split_paths(const Winding *winding, const PointTable *table, Wire *wire, Error *error)
{
    const double *loops = table->further[0], width = winding->conductor.width;
    const char *name = winding->file.text;
    for (size_t i = 0; i < table->count; i++) {
        const Vec3 point = table->points[i];
        const bool starts = i == 0 || (loops ? loops[i] != loops[i - 1] : table->rows[i].after_gap);
        if (starts && ((i > 0 && !end_path(wire, width, name, table->rows[i - 1].line, error)) ||
                       !wire_begin_path(wire, -1, true, error)))
            return false;
        if (vec3_norm(point) > 1000)
            return FAIL(
                error, STATUS_BAD_INPUT,
                "%s:%zu: this point lies over 1000 m away; state the unit in the header or as unit=\"mm\"",
                name, (size_t)table->rows[i].line);
        if ((starts || vec3_distance(point, wire->points[wire->point_count - 1]) > 1e-6 * width) &&
            !wire_add_point(wire, point, error))
            return false;
    }
    return table->count > 0 ? end_path(wire, width, name, table->rows[table->count - 1].line, error)
                            : FAIL(error, STATUS_BAD_INPUT, "%s: there are no points", name);
}

/* Of several paths, one whose ends are no farther apart than its steps is a closed loop whose first point was
 * not repeated. Any other gap is bridged by a straight piece, which is worth a note when it is long. */
static void judge_gaps(Wire *wire, json_t *result)
{
    double widest = 0;
    for (WirePath *path = wire->paths; path < wire->paths + wire->path_count; path++) {
        const Vec3 *p = wire->points + path->first;
        const double gap = vec3_distance(p[0], p[path->count - 1]);
        double longest = 0;
        for (size_t i = 1; i < path->count; i++)
            longest = fmax(longest, vec3_distance(p[i - 1], p[i]));
        if (wire->path_count > 1 && gap <= 1.5 * longest)
            path->open = false;
        if (path->open && gap > WIDE_GAP * wire_path_length(wire, path))
            widest = fmax(widest, gap);
    }
    if (widest > 0)
        result_note(result,
                    "the ends of a path are %s apart; the field and the inductance take a straight return "
                    "between them, and the length and the resistance leave it out",
                    quantity_text(widest, "m").text);
}

bool given_wire_read(const Winding *winding, Wire *wire, json_t *result, Error *error)
{
    const PointRequest request = {winding->file_unit, 1, {{"loop path turn", QUANTITY_NUMBER, 0, false}}};
    PointTable table = {0};
    *wire = (Wire){0};
    const bool ok = point_table_read(winding->file.text, &request, &table, error) &&
                    split_paths(winding, &table, wire, error);
    if (ok) {
        result_note(result, "the wire has %zu path%s, read from %s", wire->path_count,
                    wire->path_count == 1 ? "" : "s in series", table.description);
        judge_gaps(wire, result);
    }
    point_table_free(&table);
    return ok;
}
