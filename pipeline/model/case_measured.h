/* <measured> and what else a coil says about its prototype. */
#ifndef MODEL_CASE_MEASURED_H
#define MODEL_CASE_MEASURED_H

#include "model/case_target.h"

#define MEASURED_ELEMENTS "measured"

typedef struct {
    bool present;
    double efficiency, inductance, resistance; /* NAN where not given */
    double frequency;                          /* Hz, of the meter; 0 for DC */
} Measured;

void measured_read(Element coil, const Target *target, Measured *measured);
void measured_free(Measured *measured);

#endif
