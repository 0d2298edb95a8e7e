/* A diagnosis in words and as JSON. */
#ifndef COMPARE_FINDINGS_H
#define COMPARE_FINDINGS_H

#include "compare/diagnosis.h"

Hint pose_in_words(const double *pose);

/* Adds "pose", "finding", "summary" and "diagnosis" to a scan's object. `peak` is in T/A. */
bool findings_record(const Assembly *assembly, const Observations *scan, const Diagnosis *diagnosis,
                     double peak, json_t *object, Error *error);

#endif
