#include "report/draw/colour.h"

#include "base/memory.h"

#include <math.h>

static Colour encode(double linear)
{
    const double v = fmin(1, fmax(0, linear));
    return (Colour)lround(255 * (v <= 0.0031308 ? 12.92 * v : 1.055 * pow(v, 1 / 2.4) - 0.055));
}

/* From lightness, chroma and hue (degrees) in Björn Ottosson's Oklab space, with its published matrices. */
static Colour from_oklab(double lightness, double chroma, double hue)
{
    const double a = chroma * cos(hue * M_PI / 180), b = chroma * sin(hue * M_PI / 180);
    const double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return 0xff000000U | encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16 |
           encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8 |
           encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

Colour colour_map(ColourMap map, double t)
{
    t = fmin(1, fmax(0, t));
    if (map == MAP_SEQUENTIAL)
        return from_oklab(0.28 + 0.62 * t, 0.095 + 0.05 * sin(0.7 * M_PI * t), 275 + 180 * t);
    const double away = fabs(2 * t - 1);
    const double chroma = 0.135 * sin(0.6 * M_PI * away);
    return from_oklab(0.975 - 0.52 * away, chroma, t < 0.5 ? 232 + 26 * away : 58 - 32 * away);
}

Colour colour_series(size_t index)
{
    static const Colour colours[] = {COLOUR_COOL, COLOUR_WARM, COLOUR_GREEN, 0xffc58a12U,
                                     0xff7d55a8U, 0xff3aa3bdU, 0xffc0609aU,  COLOUR_MUTED};
    return colours[index % COUNT_OF(colours)];
}

Colour colour_faded(Colour colour, double opacity)
{
    return (colour & 0xffffffU) | (Colour)lround(255 * opacity) << 24;
}

double colour_channel(Colour colour, unsigned channel)
{
    return (double)(colour >> 8 * channel & 0xffU) / 255;
}
