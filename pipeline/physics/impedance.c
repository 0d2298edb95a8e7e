#include "physics/impedance.h"

enum { STENCIL = 4 };

static double entry(const json_t *array, size_t index)
{
    const json_t *value = json_array_get(array, index);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* A cubic in log f through the four nearest steps. Below the ladder, eddy effects fall as f². */
static double interpolate(const json_t *coil_figures, const char *key, double frequency)
{
    const json_t *ladder = json_object_get(coil_figures, "impedance");
    const json_t *frequencies = json_object_get(ladder, "frequency"), *values = json_object_get(ladder, key);
    const size_t count = json_array_size(frequencies);
    if (count < STENCIL || !(frequency >= 0 && frequency <= entry(frequencies, count - 1)))
        return NAN;
    if (frequency < entry(frequencies, 0)) {
        const double direct = json_get_number(coil_figures, key);
        return direct + (entry(values, 0) - direct) * pow(frequency / entry(frequencies, 0), 2);
    }
    size_t first = 0;
    while (first + STENCIL < count && entry(frequencies, first + STENCIL / 2) < frequency)
        first++;
    double sum = 0;
    for (size_t i = first; i < first + STENCIL; i++) {
        double weight = 1;
        for (size_t j = first; j < first + STENCIL; j++)
            if (j != i)
                weight *= log(frequency / entry(frequencies, j)) /
                          log(entry(frequencies, i) / entry(frequencies, j));
        sum += weight * entry(values, i);
    }
    return sum;
}

bool impedance_at(const json_t *coil_figures, double frequency, double *resistance, double *inductance)
{
    const double ohms = interpolate(coil_figures, "resistance", frequency);
    const double henries = interpolate(coil_figures, "inductance", frequency);
    if (!isfinite(ohms) || !isfinite(henries))
        return false;
    *resistance = ohms;
    *inductance = henries;
    return true;
}
