/* cmocka, with the headers that it needs and an assertion on doubles. */
#ifndef TESTS_ASSERTIONS_H
#define TESTS_ASSERTIONS_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static inline void check_relative(double value, double expected, double share, const char *file, int line)
{
    if (fabs(value - expected) <= share * fabs(expected))
        return;
    print_error("%.12g differs from %.12g by %.3g of it; %.3g is allowed\n", value, expected,
                value / expected - 1, share);
    _fail(file, line);
}

/* Fails unless the value lies within a share of the expected one. */
#define assert_relative(value, expected, share) check_relative(value, expected, share, __FILE__, __LINE__)

#endif
