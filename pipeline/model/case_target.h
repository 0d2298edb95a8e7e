/* <target> and <stray>: the field that a coil must make, and where it must make none. */
#ifndef MODEL_CASE_TARGET_H
#define MODEL_CASE_TARGET_H

#include "model/xml.h"

typedef enum { REGION_NONE, REGION_SPHERE, REGION_ELLIPSOID, REGION_CYLINDER, REGION_BOX } RegionShape;

typedef struct {
    RegionShape shape;
    Frame frame;    /* origin at the centre; a cylinder's axis is w */
    Vec3 half_size; /* along u, v and w, m */
} Region;

typedef struct {
    bool present;
    int line;
    char field[256]; /* as written: x, a shim's name or an expression */
    int order;       /* the efficiency is in T/m^order/A */
    double strength; /* T/m^order */
    Region region;
} Target;

typedef struct {
    bool present;
    double max; /* T, of |B| at the target's strength */
    Region region;
} Stray;

void target_read(Element element, Vec3 b0, Target *target);
void target_free(Target *target);
void stray_read(Element element, const Target *target, Stray *stray);

#endif
