/* <machining>: the machine, the tool and the stock. */
#ifndef MODEL_CASE_MACHINING_H
#define MODEL_CASE_MACHINING_H

#include "model/case_winding.h"
#include "model/part.h"

typedef struct {
    bool present;
    int line;
} Machining;

void machining_read(Element element, Machining *machining);
void machining_free(Machining *machining);

/* The next three are all that routing takes from <machining>. They hold without that element too. */

/* The least distance between the centres of neighbouring grooves: a groove and a wall, m. */
double machining_pitch(const Machining *machining, const Conductor *conductor);

/* How far the stock reaches from the part's centre, m: a plate's along u and v as x and y, a cylinder's
 * along its axis as z. The leads' groove runs out to there. */
Vec3 machining_stock_reach(const Machining *machining, const Conductor *conductor, const Part *part);

/* The width of the groove that holds the conductor, m. */
double machining_groove_width(const Machining *machining, const Conductor *conductor);

#endif
