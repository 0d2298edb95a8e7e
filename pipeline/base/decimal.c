#include "base/decimal.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static const double POWERS[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

char *decimal_write(char *text, double value, int places)
{
    const double scaled = fabs(value) * POWERS[places];
    if (!(scaled < 1e18))
        return text + snprintf(text, DECIMAL_ROOM, "%.17g", value);
    uint64_t units = (uint64_t)llrint(scaled);
    if (value < 0 && units > 0)
        *text++ = '-';
    for (; places > 0 && units % 10 == 0; places--)
        units /= 10;
    char reversed[DECIMAL_ROOM];
    int count = 0;
    for (; units > 0 || count <= places; units /= 10)
        reversed[count++] = (char)('0' + units % 10);
    while (count > 0) {
        if (count == places)
            *text++ = '.';
        *text++ = reversed[--count];
    }
    return text;
}

/* A whole number up to 2^53 and a power of ten up to 10^15 are both exact as doubles, so their quotient is
 * rounded correctly. */
double decimal_read(const char *text, const char **end)
{
    const char *c = text + (*text == '-');
    uint64_t units = 0;
    int digits = 0, places = -1;
    for (; digits <= 16 && ((*c >= '0' && *c <= '9') || (*c == '.' && places < 0)); c++) {
        places += *c == '.' || places >= 0;
        digits += *c != '.';
        units = *c == '.' ? units : 10 * units + (uint64_t)(*c - '0');
    }
    if (digits == 0 || digits > 16 || places > 15 || units > UINT64_C(1) << 53 || *c == 'e' || *c == 'E') {
        char *rest;
        const double value = strtod(text, &rest);
        *end = rest;
        return value;
    }
    *end = c;
    return (*text == '-' ? -1 : 1) * (double)units / POWERS[places > 0 ? places : 0];
}
