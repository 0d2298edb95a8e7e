#include "model/case_measured.h"

void measured_read(Element coil, const Target *target, Measured *measured)
{
    *measured = (Measured){.efficiency = NAN, .inductance = NAN, .resistance = NAN};
    const Element element = xml_child(coil, "measured", OPTIONAL);
    if (!xml_expect(element, "efficiency inductance resistance frequency", ""))
        return;
    measured->present = true;
    const char *text = xml_text(element, "efficiency", OPTIONAL);
    Error cause = {0};
    int order = 0;
    if (text && !strength_parse(text, true, &measured->efficiency, &order, &cause))
        xml_fail(element, "efficiency: %s", cause.message);
    else if (text && order != target->order)
        xml_fail(element, "efficiency: this coil's is in %s", strength_unit(target->order, true).text);
    xml_quantity(element, "inductance", QUANTITY_INDUCTANCE, POSITIVE, &measured->inductance);
    xml_quantity(element, "resistance", QUANTITY_RESISTANCE, POSITIVE, &measured->resistance);
    xml_quantity(element, "frequency", QUANTITY_FREQUENCY, NOT_NEGATIVE, &measured->frequency);
}

void measured_free(Measured *measured)
{
    *measured = (Measured){0};
}
