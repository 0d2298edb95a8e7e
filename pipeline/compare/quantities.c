#include "compare/quantities.h"

#include "base/constants.h"
#include "model/result.h"
#include "physics/impedance.h"

typedef struct {
    const char *name, *unit;
    double measured, uncertainty, expected, tolerance;
    bool simulated;
} Row;

static json_t *start_row(const Models *models, const Row *row, double difference, json_t *result)
{
    json_t *object = json_pack("{s:s, s:s}", "name", row->name, "unit", row->unit);
    json_put_number(object, "wire", json_get_number(models->wire_figures, row->name));
    json_put_number(object, "fem", json_get_number(models->fem_figures, row->name));
    json_put_number(object, "measured", row->measured);
    json_put_number(object, "measured_uncertainty", row->uncertainty);
    json_put_number(object, "expected", isnan(row->measured) ? NAN : row->expected);
    json_put_number(object, "difference", difference);
    json_put_number(object, "tolerance", row->tolerance > 0 ? row->tolerance : NAN);
    json_object_set_new(object, "pass", json_null());
    json_object_set_new(object, "simulated", json_boolean(row->simulated && !isnan(row->measured)));
    json_array_append_new(json_object_get(result, "quantities"), object);
    return object;
}

static json_t *add_row(const Models *models, const Row *row, json_t *result)
{
    const double difference = row->measured / row->expected - 1;
    json_t *object = start_row(models, row, difference, result);
    if (row->tolerance == 0)
        return object;
    const bool pass = fabs(difference) <= row->tolerance;
    char name[64];
    snprintf(name, sizeof name, "measured_%s", row->name);
    json_object_set_new(object, "pass", json_boolean(pass));
    if (isnan(difference))
        result_check(result, name, NAN, row->tolerance, "", false,
                     "the %s has a tolerance, but no scan or model determines it; see the notes", row->name);
    else
        result_check(result, name, fabs(difference), row->tolerance, "", pass,
                     "the %s %s of %s is %.2f %% %s the expected %s; the tolerance is %.3g %%",
                     row->simulated ? "simulated" : "measured", row->name,
                     quantity_text(row->measured, row->unit).text, 100 * fabs(difference),
                     difference < 0 ? "below" : "above", quantity_text(row->expected, row->unit).text,
                     100 * row->tolerance);
    return object;
}

/* The wire model is exact for the field in air; the FEM knows the iron, and the copper of a track. */
static double best_figure(const Models *models, const char *name, bool prefer_fem)
{
    const double fem = json_get_number(models->fem_figures, name);
    return prefer_fem && !isnan(fem) ? fem : json_get_number(models->wire_figures, name);
}

static const json_t *first_scan_with(const json_t *result, const char *key)
{
    const json_t *scans = json_object_get(result, "scans");
    for (size_t i = 0; i < json_array_size(scans); i++)
        if (!isnan(json_get_number(json_array_get(scans, i), key)))
            return json_array_get(scans, i);
    return NULL;
}

static void add_field_rows(const Models *models, json_t *result)
{
    const Coil *coil = models->job->coil;
    const Measured *measured = &coil->measured;
    const QuantityText unit = strength_unit(coil->target.order, true);
    Row row = {"efficiency",
               unit.text,
               measured->efficiency * pow(measured->scale, coil->target.order + 1),
               NAN,
               best_figure(models, "efficiency", models_have_iron(models)),
               measured->tolerances.efficiency,
               measured->simulated};
    const json_t *scan = first_scan_with(result, "efficiency");
    if (isnan(row.measured) && scan) {
        row.measured = json_get_number(scan, "efficiency");
        row.uncertainty = json_get_number(scan, "efficiency_uncertainty");
        row.simulated = json_is_true(json_object_get(scan, "simulated"));
    }
    add_row(models, &row, result);

    scan = first_scan_with(result, "max_error");
    row = (Row){"max_error",
                "",
                json_get_number(scan, "max_error"),
                NAN,
                json_get_number(scan, "max_error_model"),
                measured->tolerances.max_error,
                json_is_true(json_object_get(scan, "simulated"))};
    json_t *object = start_row(models, &row, row.measured - row.expected, result);
    if (row.tolerance > 0)
        json_object_set_new(object, "pass", json_boolean(row.measured <= row.tolerance));
    if (row.tolerance > 0 && !scan)
        result_check(
            result, "measured_max_error", NAN, row.tolerance, "", false,
            "max-error has a tolerance, but no scan has enough points of the field along B0 inside the "
            "target to determine it");
}

/* The resistivity at the meter's temperature over that at the winding's. */
static double resistivity_ratio(const Coil *coil)
{
    const double temperature = coil->measured.temperature;
    if (temperature == 0)
        return 1;
    return (1 + COPPER_TEMPERATURE_SLOPE * (temperature - ROOM_TEMPERATURE)) /
           (1 + COPPER_TEMPERATURE_SLOPE * (coil->winding.temperature - ROOM_TEMPERATURE));
}

/* Eddy currents depend on frequency × size² / resistivity alone, so one curve serves every temperature and
 * scale: R(f, k rho) = k R(f / k, rho). A coil s times the size has s times the inductance and 1 / s of the
 * resistance. */
static void add_circuit_row(const Models *models, bool inductance, json_t *result)
{
    const Coil *coil = models->job->coil;
    const Measured *measured = &coil->measured;
    const double frequency = inductance ? measured->frequency : measured->resistance_frequency;
    const double warmth = resistivity_ratio(coil), scale = measured->scale;
    Row row = inductance ? (Row){"inductance",
                                 "H",
                                 measured->inductance / scale,
                                 NAN,
                                 NAN,
                                 measured->tolerances.inductance,
                                 measured->simulated}
                         : (Row){"resistance",
                                 "ohm",
                                 measured->resistance * scale,
                                 NAN,
                                 NAN,
                                 measured->tolerances.resistance,
                                 measured->simulated};
    row.expected = best_figure(models, row.name, true);
    double ohms = 0, henries = 0;
    if (frequency > 0 && !isnan(row.measured)) {
        if (impedance_at(models->fem_figures, frequency * scale * scale / warmth, &ohms, &henries))
            row.expected = inductance ? henries : ohms;
        else
            result_note(result, "The %s is set against the DC value: there is no FEM result for %s.",
                        row.name, quantity_text(frequency, "Hz").text);
    }
    row.expected *= inductance ? 1 : warmth;
    json_t *object = add_row(models, &row, result);
    json_put_number(object, "frequency", frequency);
    json_put_number(object, "temperature",
                    measured->temperature > 0 ? measured->temperature : coil->winding.temperature);
}

void quantities_tabulate(const Models *models, json_t *result)
{
    const Coil *coil = models->job->coil;
    json_object_set_new(result, "quantities", json_array());
    if (coil->target.present)
        add_field_rows(models, result);
    add_circuit_row(models, true, result);
    add_circuit_row(models, false, result);
    add_row(models, &(Row){"wire_length", "m", NAN, NAN, NAN, 0, false}, result);
    if (coil->measured.scale != 1)
        result_note(result,
                    "The prototype is %g times the size of the case's coil; its values are converted to "
                    "that coil.",
                    coil->measured.scale);
}
