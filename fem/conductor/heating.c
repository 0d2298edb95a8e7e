#include "fem/conductor/heating.h"

#include "base/memory.h"

/* The coarse solution is there for the estimate of the error. */
typedef struct {
    double fineness;
    int degree;
} Resolution;

static const Resolution coarse = {1, 3}, fine = {2, CONDUCTION_MOST_DEGREE};

static double cell_sum(const double bands[STRIP_BANDS])
{
    double sum = 0;
    for (int band = 0; band < STRIP_BANDS; band++)
        sum += bands[band];
    return sum;
}

static void cell_add(StripCell *cell, const StripCell *more)
{
    for (int band = 0; band < STRIP_BANDS; band++) {
        cell->squares[band] += more->squares[band];
        cell->areas[band] += more->areas[band];
    }
}

static bool patch_is_full(const HeatPatch *patch)
{
    const double width = vec3_distance(patch->last.ends[0], patch->last.ends[1]);
    return cell_sum(patch->cell.areas) >= width * width / 2;
}

static bool add_patches(const Strip *strip, const StripCell *cells, Heating *heating, Error *error)
{
    HeatPatch patch = {.first = strip->rungs[0]};
    const size_t earlier = heating->patch_count;
    for (size_t i = 0; i + 1 < strip->count; i++) {
        cell_add(&patch.cell, &cells[i]);
        patch.last = strip->rungs[i + 1];
        if (!patch_is_full(&patch) && i + 2 < strip->count)
            continue;
        if (!patch_is_full(&patch) && heating->patch_count > earlier) {
            cell_add(&heating->patches[heating->patch_count - 1].cell, &patch.cell);
            heating->patches[heating->patch_count - 1].last = patch.last;
            break;
        }
        if (!memory_reserve(&heating->patches, &heating->patch_capacity, heating->patch_count + 1,
                            sizeof patch, error))
            return false;
        heating->patches[heating->patch_count++] = patch;
        patch = (HeatPatch){.first = patch.last};
    }
    return true;
}

/* Adds the patches to `heating` unless it is NULL. */
static bool solve_stretch(const RoutePoint *points, size_t count, Resolution resolution, double *squares,
                          Heating *heating, Error *error)
{
    Strip strip = {0};
    StripCell *cells = strip_build(points, count, resolution.fineness, &strip, error)
                           ? memory_new(strip.count, sizeof *cells, error)
                           : NULL;
    const bool ok = cells && conduction_solve(&strip, resolution.degree, cells, error) &&
                    (!heating || add_patches(&strip, cells, heating, error));
    for (size_t i = 0; ok && i + 1 < strip.count; i++)
        *squares += cell_sum(cells[i].squares);
    free(cells);
    strip_free(&strip);
    return ok;
}

static bool add_stretch(const RoutePoint *points, size_t count, Heating *heating, Error *error)
{
    double rough = 0, squares = 0;
    if (count > 1 && !(solve_stretch(points, count, coarse, &rough, NULL, error) &&
                       solve_stretch(points, count, fine, &squares, heating, error)))
        return false;
    heating->resistance += heating->sheet_resistance * squares;
    heating->resistance_error += heating->sheet_resistance * fabs(rough - squares);
    return true;
}

/* Not a free lead, and not a link from one layer to the other. */
static bool lies_in_sheet(const RoutePoint *start, const RoutePoint *end)
{
    const Vec3 along = vec3_unit(vec3_sub(end->position, start->position));
    return start->part >= 0 && start->part == end->part && fabs(vec3_dot(along, start->up)) < M_SQRT1_2;
}

double patch_heat(const Heating *heating, const HeatPatch *patch, int band)
{
    if (band < 0)
        return heating->sheet_resistance * cell_sum(patch->cell.squares) / cell_sum(patch->cell.areas);
    return heating->sheet_resistance * patch->cell.squares[band] / patch->cell.areas[band];
}

static void find_hot_spot(Heating *heating)
{
    HeatPatch whole = {0};
    for (const HeatPatch *patch = heating->patches; patch < heating->patches + heating->patch_count;
         patch++) {
        cell_add(&whole.cell, &patch->cell);
        for (int band = 0; band < STRIP_BANDS; band++) {
            if (patch_heat(heating, patch, band) > heating->peak) {
                heating->peak = patch_heat(heating, patch, band);
                heating->hot_spot = patch_point(patch, (band + 0.5) / STRIP_BANDS);
            }
        }
    }
    heating->mean = patch_heat(heating, &whole, -1);
}

bool heating_solve(const Route *route, const Conductor *conductor, Heating *heating, Error *error)
{
    *heating = (Heating){.sheet_resistance = conductor->resistivity / conductor->height};
    RoutePoint *stretch = memory_new(route->point_count, sizeof *stretch, error);
    bool ok = stretch != NULL;
    size_t count = 0;
    for (const RoutePoint *point = route->points; ok && point < route->points + route->point_count; point++) {
        if (count > 0) {
            const RoutePoint *last = &stretch[count - 1];
            const double length = vec3_distance(last->position, point->position);
            /* Rounding would set the direction of so short a segment. */
            if (length < 1e-4 * point->width)
                continue;
            if (!lies_in_sheet(last, point)) {
                heating->resistance += heating->sheet_resistance * length * 2 / (last->width + point->width);
                ok = add_stretch(stretch, count, heating, error);
                count = 0;
            }
        }
        stretch[count++] = *point;
    }
    ok = ok && add_stretch(stretch, count, heating, error);
    free(stretch);
    if (ok && heating->patch_count > 0)
        find_hot_spot(heating);
    return ok;
}

void heating_free(Heating *heating)
{
    free(heating->patches);
    *heating = (Heating){0};
}
