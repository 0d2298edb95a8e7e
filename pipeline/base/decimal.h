/* Plain decimals, written and read ten times as fast as printf and strtod do, for the long tables of stage
 * files. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

enum { DECIMAL_ROOM = 32 };

/* Writes the value rounded to `places` (at most 15), without zeros at the end and without a closing zero
 * byte. Returns the end of what it wrote, which is at most DECIMAL_ROOM bytes. */
char *decimal_write(char *text, double value, int places);

/* Like strtod. */
double decimal_read(const char *text, const char **end);

#endif
