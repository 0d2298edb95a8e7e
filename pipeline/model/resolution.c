#include "model/resolution.h"

const Resolution *resolution_of(Accuracy accuracy)
{
    static const Resolution resolutions[] = {
        [ACCURACY_DRAFT] = {3, 0.2, 1.5, 0.6, 0.7, 5000, 12, 3},
        [ACCURACY_NORMAL] = {3, 0.15, 1.05, 0.27, 0.65, 10000, 24, 6},
        [ACCURACY_FINE] = {4, 0.15, 1.15, 0.33, 0.65, 10000, 32, 8},
    };
    return &resolutions[accuracy];
}
