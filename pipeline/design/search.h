/* The search for a design in one basis: the system, the solver that the case names, and the latest solution.
 */
#ifndef DESIGN_SEARCH_H
#define DESIGN_SEARCH_H

#include "design/convex.h"
#include "design/tikhonov.h"

/* Owns all but the draft and the basis. Must not move once it has begun. */
typedef struct {
    Draft *draft;
    const Basis *basis;
    System system;
    Limits limits;
    Solution solution;
    Convex *convex; /* one of these two is set */
    Tikhonov *tikhonov;
    double lambda_unit; /* turns the solver's lambda into the case's */
    double *edges;      /* the weights of adaptive regularisation */
} Search;

/* Builds the system and the solver, and solves once, without the pitch. */
bool search_begin(Draft *draft, const Basis *basis, Search *search, Error *error);
void search_free(Search *search);

/* Solves within the present limits, and puts the stream function into the draft. That the limits hold is for
 * the caller to check, with solution_holds. */
bool search_solve(Search *search, Error *error);

/* After a solution that does not hold: fails with the limits that conflict and the nearest that do not.
 * Leaves the limits as they were. */
bool search_explain(Search *search, Error *error);

/* Adaptive regularisation: makes the weights of the edges, or raises them, by the slope of the draft's
 * psi along each. They are scaled so that its penalty is 1. */
bool adapt_edges(const Draft *draft, double **edges, Error *error);

#endif
