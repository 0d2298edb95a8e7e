/* Plots of a scan of a prototype, from its "map" in compare.json. */
#ifndef REPORT_PLOT_SCAN_H
#define REPORT_PLOT_SCAN_H

#include "report/draw/chart.h"

/* The readings and the model: along the scan if that is a line, else against each other. */
Drawing plot_scan_field(const json_t *scan);
Drawing plot_scan_residual(const json_t *scan);

/* Whether the points spread over both of the other axes. */
bool scan_has_map(const json_t *scan, int normal);

/* The residual at each point, seen along an axis; where points hide each other the greatest shows. */
Drawing plot_scan_map(const json_t *scan, int normal);

#endif
