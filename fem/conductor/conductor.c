#include "fem/conductor/conductor.h"

#include "fem/conductor/eddy.h"
#include "fem/conductor/heating.h"
#include "model/result.h"

/* Past this share of the resistance, the estimate's own error can matter. */
#define NOTABLE_PROXIMITY 0.1
enum { STEP_OF_10_KHZ = 30 };

/* The last digits follow the number of threads in the linear algebra; files must not. */
static double rounded(double value)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.7g", value);
    return strtod(digits, NULL);
}

static bool analyse_track(const Job *job, const Route *route, json_t *figures, Error *error)
{
    Heating heating;
    const bool ok = heating_solve(route, &job->coil->winding.conductor, &heating, error) &&
                    heating_write_csv(&heating, job_file(job, "heating.csv").text, error) &&
                    heating_write_vtu(&heating, job_file(job, "heating.vtu").text, error);
    if (ok) {
        json_put_number(figures, "resistance", rounded(heating.resistance));
        json_put_number(figures, "resistance_error", rounded(heating.resistance_error));
        json_t *object = json_object();
        json_put_text(object, "file", "heating.csv");
        json_object_set_new(object, "hot_spot", json_of_vec3(heating.hot_spot));
        json_put_number(object, "peak", rounded(heating.peak));
        json_put_number(object, "mean", rounded(heating.mean));
        json_object_set_new(figures, "heating", object);
    }
    heating_free(&heating);
    return ok;
}

static void append(json_t *object, const char *key, double value)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    json_array_append_new(json_object_get(object, key), json_of_number(rounded(value)));
}

static void put_impedance(const Coil *coil, const EddyLadder *ladder, json_t *figures, json_t *result)
{
    const double resistance = json_get_number(figures, "resistance"),
                 inductance = json_get_number(figures, "inductance");
    json_t *object = json_object();
    for (size_t i = 0; i < LADDER_STEPS; i++) {
        const double skin = resistance + ladder->skin[i].added_resistance,
                     proximity = ladder->proximity[i].added_resistance;
        append(object, "frequency", ladder->frequencies[i]);
        append(object, "resistance", skin + proximity);
        append(object, "skin_resistance", skin);
        append(object, "inductance",
               inductance - ladder->skin[i].lost_inductance - ladder->proximity[i].lost_inductance);
        append(object, "internal_inductance", ladder->internal_inductance[i]);
        if (i == STEP_OF_10_KHZ && proximity > NOTABLE_PROXIMITY * (skin + proximity))
            result_note(result,
                        "coil %s: %.0f %% of the resistance at 10 kHz is proximity effect, which is a "
                        "first-order estimate",
                        coil->name, 100 * proximity / (skin + proximity));
    }
    json_object_set_new(figures, "impedance", object);
}

bool conductor_analyse(const Job *job, const Coil *coil, const Wire *wire, json_t *figures, json_t *result,
                       Error *error)
{
    const Job own = {job->spec, coil, job->folder};
    const Conductor *conductor = &coil->winding.conductor;
    const Path route_path = job_file(&own, "route.json");
    const bool routed = conductor->shape != CONDUCTOR_ROUND && !coil_is_given(coil);
    Route route = {0};
    bool ok = !routed || route_read(route_path.text, &route, error);
    if (ok && routed && (wire->path_count != 1 || route.point_count != wire->point_count))
        ok = FAIL(error, STATUS_BAD_INPUT,
                  "%s does not belong to the wire.csv beside it; route the coil again", route_path.text);
    if (ok && routed && conductor->shape == CONDUCTOR_TRACK) {
        ok = analyse_track(&own, &route, figures, error);
    } else if (ok) {
        json_put_number(figures, "resistance",
                        conductor->resistivity * wire_length(wire) /
                            conductor_area(conductor, conductor->width));
        json_put_number(figures, "resistance_error", 0);
    }
    EddyLadder ladder;
    ok = ok && eddy_ladder(wire, routed ? &route : NULL, conductor, &ladder, error);
    if (ok)
        put_impedance(coil, &ladder, figures, result);
    route_free(&route);
    return ok;
}
