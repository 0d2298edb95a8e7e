/* <biplanar>, <plate>, <cylinder>, <surface> and <stream-function>: where a coil's wire may lie. */
#ifndef MODEL_CASE_FORMER_H
#define MODEL_CASE_FORMER_H

#include "model/xml.h"

#define FORMER_ELEMENTS "biplanar plate cylinder surface stream-function"

typedef struct Former Former;

typedef struct {
    Former *items;
    size_t count;
} Formers;

void formers_read(Element coil, Formers *formers);
void formers_free(Formers *formers);

#endif
