/* The table of a coil's figures: wire model, FEM and measurement side by side, with their checks. */
#ifndef COMPARE_QUANTITIES_H
#define COMPARE_QUANTITIES_H

#include "compare/models.h"

/* Adds "quantities" to a result that already holds its "scans". */
void quantities_tabulate(const Models *models, json_t *result);

#endif
