#ifndef BASE_CONSTANTS_H
#define BASE_CONSTANTS_H

#include <math.h>

#define MU0 (4e-7 * M_PI) /* H/m */
#define MU0_OVER_4PI 1e-7

/* Annealed copper, IEC 60028 */
#define COPPER_RESISTIVITY 1.724e-8      /* ohm m at ROOM_TEMPERATURE */
#define COPPER_TEMPERATURE_SLOPE 0.00393 /* 1/K */
#define ROOM_TEMPERATURE 293.15          /* K */

#endif
