#include "model/resolution.h"

const Resolution *resolution_of(Accuracy accuracy)
{
    static const Resolution resolutions[] = {
        [ACCURACY_DRAFT] = {3, 0.16, 2.0, 0.6, 0.75, 5000, 12, 3},
        [ACCURACY_NORMAL] = {3, 0.11, 1.3, 0.33, 0.65, 10000, 24, 6},
        [ACCURACY_FINE] = {4, 0.11, 1.3, 0.33, 0.65, 10000, 32, 8},
    };
    return &resolutions[accuracy];
}
