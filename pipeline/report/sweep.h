/* sweep.html and its plots, from the table of a sweep. */
#ifndef REPORT_SWEEP_H
#define REPORT_SWEEP_H

#include "base/error.h"

bool sweep_write(const char *table_path, const char *folder, Error *error);

#endif
