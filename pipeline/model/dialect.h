/* The controllers for which G-code can be written. A new one is a row in dialect.c. */
#ifndef MODEL_DIALECT_H
#define MODEL_DIALECT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;   /* as in <machining controller> */
    const char *title;  /* as its maker writes it */
    bool rotary;        /* can drive an A axis in inverse time */
    bool tape;          /* % first and last, an O number, comments in upper case */
    const char *modes;  /* a line of further modes that the program sets, or NULL */
    bool blends;        /* takes G64 P, which bounds the rounding of corners */
    bool changes_tools; /* the program loads tool 1 and applies its length */
    const char *dwell;  /* three seconds, for the spindle to reach its speed */
    const char *end;
} Dialect;

extern const Dialect DIALECTS[];
extern const size_t DIALECT_COUNT;

#endif
