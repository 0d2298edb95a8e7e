/* The report's palette, and colour maps whose lightness changes evenly. */
#ifndef REPORT_DRAW_COLOUR_H
#define REPORT_DRAW_COLOUR_H

#include <stddef.h>
#include <stdint.h>

/* 0xAARRGGBB in sRGB; zero paints nothing. */
typedef uint32_t Colour;

#define COLOUR_INK 0xff1d2530U
#define COLOUR_MUTED 0xff5d6877U
#define COLOUR_FAINT 0xff9aa3afU
#define COLOUR_RULE 0xffe3e6eaU
#define COLOUR_STOCK 0xfff5f4f0U
#define COLOUR_PAPER 0xffffffffU
#define COLOUR_WARM 0xffc2492eU
#define COLOUR_COOL 0xff2467abU
#define COLOUR_GREEN 0xff1d8662U

typedef enum { MAP_SEQUENTIAL, MAP_DIVERGING } ColourMap;

/* t runs from 0 to 1. The diverging map is lightest at 0.5. */
Colour colour_map(ColourMap map, double t);

/* Colours that tell lines apart; they repeat after eight. */
Colour colour_series(size_t index);

Colour colour_faded(Colour colour, double opacity);

/* Channel 0 is blue and 3 is opacity; the result runs from 0 to 1. */
double colour_channel(Colour colour, unsigned channel);

#endif
