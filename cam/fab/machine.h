/* `coilwright-cam machine`: from a routed wire to programs, drawings, solids and winding sheets. */
#ifndef CAM_FAB_MACHINE_H
#define CAM_FAB_MACHINE_H

#include "model/stage.h"

extern const Stage machine_stage;

#endif
