/* What skin and proximity effect do to a whole coil. */
#ifndef FEM_CONDUCTOR_EDDY_H
#define FEM_CONDUCTOR_EDDY_H

#include "fem/conductor/section.h"
#include "model/route.h"

/* Ten frequencies a decade, from 10 Hz to 1 MHz. */
enum { LADDER_STEPS = 51 };

typedef struct {
    double frequencies[LADDER_STEPS];                       /* Hz */
    EddyEffect skin[LADDER_STEPS], proximity[LADDER_STEPS]; /* of the whole length: ohm and H */
    double internal_inductance[LADDER_STEPS];               /* H */
} EddyLadder;

/* `route` holds the wire's points with their widths and normals; it is NULL if they are not known, and a
 * section that is not round is then taken as turned at random. The proximity effect is an estimate: each
 * section lies in the coil's own DC field in air, taken as uniform. */
bool eddy_ladder(const Wire *wire, const Route *route, const Conductor *conductor, EddyLadder *ladder,
                 Error *error);

#endif
