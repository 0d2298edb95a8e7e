/* <iron>, <fem> and <map>: what the finite-element stage is given and asked for. */
#ifndef MODEL_CASE_FEM_H
#define MODEL_CASE_FEM_H

#include "model/xml.h"

#define FEM_ELEMENTS "iron fem map"

typedef struct Iron Iron;

typedef struct {
    Iron *irons;
    size_t iron_count;
} FemSettings;

void fem_settings_read(Element root, FemSettings *settings);
void fem_settings_free(FemSettings *settings);

#endif
