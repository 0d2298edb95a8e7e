/* Biquadratic elements on a quarter of a conductor's section and of the air around it. The grid is a product
 * of two graded lines: x and y for a rectangle, radius and angle for a disc. */
#ifndef FEM_CONDUCTOR_SECTION_GRID_H
#define FEM_CONDUCTOR_SECTION_GRID_H

#include "base/error.h"

#include <stddef.h>

typedef struct {
    bool round;
    double half_width, half_height; /* along x and y, m */
    double skin_depth;              /* the least that must be resolved, m */
    bool odd;                       /* the potential is odd in y rather than even; it is always even in x */
} SectionShape;

/* The matrices are symmetric, in LAPACK's lower band storage. Owns its arrays. */
typedef struct {
    size_t node_count, band;
    double *stiffness;       /* of grad u · grad v everywhere, with the potential held at 0 far away */
    double *inner_stiffness; /* of the same in the conductor */
    double *mass;            /* of u v in the conductor, m² */
    double *y;               /* of each node, m */
} SectionGrid;

bool section_grid_build(const SectionShape *shape, SectionGrid *grid, Error *error);
void section_grid_free(SectionGrid *grid);

#endif
