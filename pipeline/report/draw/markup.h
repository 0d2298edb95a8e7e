/* Text that stays text in HTML and SVG. */
#ifndef REPORT_DRAW_MARKUP_H
#define REPORT_DRAW_MARKUP_H

#include <stdio.h>

/* Fit for an element's content and for a quoted attribute. */
void markup_text(FILE *stream, const char *text);

/* A relative path as a URL: every byte that could mean something else is percent-encoded. */
void markup_path(FILE *stream, const char *path);

/* Like fprintf, but every %s is written with markup_text. It knows only %s, %zu and %%. */
void markup(FILE *stream, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
