#include "model/resolution.h"

const Resolution *resolution_of(Accuracy accuracy)
{
    static const Resolution resolutions[] = {
        [ACCURACY_DRAFT] = {3, 0.2, 2.0, 0.6, 1.0, 8000, 12, 3},
        [ACCURACY_NORMAL] = {3, 0.12, 1.3, 0.3, 0.6, 40000, 24, 6},
        [ACCURACY_FINE] = {4, 0.12, 1.3, 0.3, 0.6, 40000, 32, 8},
    };
    return &resolutions[accuracy];
}
