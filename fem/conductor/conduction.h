/* Steady current through a strip of copper, by finite elements. */
#ifndef FEM_CONDUCTOR_CONDUCTION_H
#define FEM_CONDUCTOR_CONDUCTION_H

#include "fem/conductor/strip.h"

enum { STRIP_BANDS = 5, CONDUCTION_MOST_DEGREE = 6 };

/* The copper between two rungs, in bands of equal width from the left edge to the right one. */
typedef struct {
    double
        squares[STRIP_BANDS]; /* the heat that 1 A makes there, over the sheet's resistance rho / thickness */
    double areas[STRIP_BANDS]; /* m² */
} StripCell;

/* Fills one cell fewer than the strip has rungs. Both ends are equipotentials. The current's stream function
 * is linear from rung to rung and has the given degree, from 2 up, along each; so the resistance errs upward.
 */
bool conduction_solve(const Strip *strip, int degree, StripCell *cells, Error *error);

#endif
