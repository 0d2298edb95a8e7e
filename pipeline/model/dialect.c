#include "model/dialect.h"

#include "base/memory.h"

/* P is in seconds everywhere but on a Fanuc, where it is in milliseconds. Mach3 can be set either way; read
 * as milliseconds, P3 only makes the wait shorter. G91.1 makes arc centres relative where that is a mode. */
const Dialect DIALECTS[] = {
    {"grbl", "GRBL 1.1", false, false, NULL, false, false, "G4 P3", "M2"},
    {"grblhal", "grblHAL", true, false, NULL, false, false, "G4 P3", "M2"},
    {"fluidnc", "FluidNC", true, false, NULL, false, false, "G4 P3", "M2"},
    {"linuxcnc", "LinuxCNC", true, false, "G40 G80 G91.1", true, false, "G4 P3", "M2"},
    {"mach3", "Mach3", true, false, "G40 G80 G91.1", false, false, "G4 P3", "M30"},
    {"fanuc", "Fanuc", true, true, "G40 G49 G80", false, true, "G4 P3000", "M30"},
    {"haas", "Haas", true, true, "G40 G49 G80", false, true, "G4 P3.", "M30"},
};

const size_t DIALECT_COUNT = COUNT_OF(DIALECTS);
