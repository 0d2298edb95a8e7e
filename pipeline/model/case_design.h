/* <design> and <amplifier>: how the stream function is found, and to which limits. */
#ifndef MODEL_CASE_DESIGN_H
#define MODEL_CASE_DESIGN_H

#include "model/xml.h"

#define DESIGN_ELEMENTS "design amplifier keep-out"

typedef enum { ERROR_OF_PEAK, ERROR_POINTWISE } ErrorMeasure;
typedef enum {
    MINIMIZE_ENERGY,
    MINIMIZE_POWER,
    MINIMIZE_PEAK_CURRENT_DENSITY,
    MINIMIZE_SMOOTHNESS,
    MINIMIZE_MIX
} Objective;

/* No conductor may come within `radius` of the line through `centre` along `axis`, as far as `reach` from
 * the centre; or, for a window, lie inside the box. */
typedef struct {
    bool is_box;
    Vec3 centre, axis;
    double radius, reach;
    Vec3 half_size;
} KeepOut;

typedef struct {
    bool present;
    double current; /* A */
    double voltage; /* V */
} Amplifier;

typedef struct {
    bool present;
    int line;
    Objective minimize;
    double max_error; /* fraction */
    ErrorMeasure error_measure;
    bool balance_force, balance_torque;
    KeepOut *keep_outs;
    size_t keep_out_count;
    Amplifier amplifier;
} Design;

void design_read(Element coil, Design *design);
void design_free(Design *design);

/* How far a point lies outside the area, m; negative inside. */
double keep_out_distance(const KeepOut *area, Vec3 point);

#endif
