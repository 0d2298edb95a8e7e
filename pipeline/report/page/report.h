/* report.html and its plots. */
#ifndef REPORT_PAGE_REPORT_H
#define REPORT_PAGE_REPORT_H

#include "report/record.h"

#define REPORT_FILE "report.html"

bool report_write(const Record *record, const json_t *summary, bool png, Error *error);

#endif
