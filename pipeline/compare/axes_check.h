/* Whether a scan that fits badly would fit with its axes swapped. */
#ifndef COMPARE_AXES_CHECK_H
#define COMPARE_AXES_CHECK_H

#include "compare/pose_fit.h"

typedef struct {
    char axes[16];   /* where the scan's x, y and z would have to run, as in "y -x z"; empty if none helps */
    double residual; /* rms that the sound coil leaves then, T/A */
} AxesHint;

bool axes_check(const Assembly *assembly, const Observations *scan, AxesHint *hint, Error *error);

#endif
