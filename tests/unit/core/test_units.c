#include "base/decimal.h"
#include "base/memory.h"
#include "base/units.h"
#include "tests/unit/assertions.h"

#include <stdio.h>
#include <string.h>

static void quantities_are_read_into_si(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        Quantity quantity;
        double value;
    } rows[] = {{"2.59 mm", QUANTITY_LENGTH, 2.59e-3},
                {" 1in ", QUANTITY_LENGTH, 0.0254},
                {"35\u00a0\u00b5m", QUANTITY_LENGTH, 35e-6},
                {"\u22121.5e2 \u03bcm", QUANTITY_LENGTH, -150e-6},
                {"195.69 m\u03a9", QUANTITY_RESISTANCE, 0.19569},
                {"5 G", QUANTITY_FIELD, 5e-4},
                {"1.63%", QUANTITY_FRACTION, 0.0163},
                {"20 \u00b0C", QUANTITY_TEMPERATURE, 293.15},
                {"300 K", QUANTITY_TEMPERATURE, 300},
                {"600 mm/min", QUANTITY_SPEED, 0.01},
                {"16.8 nohm m", QUANTITY_RESISTIVITY, 1.68e-8}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        double value;
        Error error;
        assert_true(quantity_parse(rows[i].text, rows[i].quantity, 1, &value, &error));
        assert_relative(value, rows[i].value, 1e-14);
    }
}

static void a_unit_is_never_guessed(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"2.5", "needs a unit"},           {"2,5 mm", "decimal comma"},     {"2.5 mT", "no unit of length"},
        {"2.5 MM", "did you mean \"mm\""}, {"nan mm", "expected a number"}, {"0x10 mm", "expected a number"},
        {"1e999 mm", "expected a number"}, {"1 2 mm", "no unit of length"}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        double value;
        Error error;
        assert_false(quantity_parse(rows[i][0], QUANTITY_LENGTH, 1, &value, &error));
        assert_int_equal(error.status, STATUS_BAD_INPUT);
        assert_non_null(strstr(error.message, rows[i][1]));
    }
}

static void strengths_carry_their_order(void **state)
{
    (void)state;
    double value;
    int order;
    Error error;
    assert_true(strength_parse("1 G/cm", false, &value, &order, &error));
    assert_relative(value, 0.01, 1e-14);
    assert_int_equal(order, 1);
    assert_true(strength_parse("3 uT/cm\u00b2/A", true, &value, &order, &error));
    assert_relative(value, 0.03, 1e-14);
    assert_int_equal(order, 2);
    assert_true(strength_parse("21 \u00b5T/(m\u00b7A)", true, &value, &order, &error));
    assert_relative(value, 21e-6, 1e-14);
    assert_false(strength_parse("21 uT/m", true, &value, &order, &error));
    assert_false(strength_parse("21 uT/m/A", false, &value, &order, &error));
}

static void quantities_print_with_a_prefix(void **state)
{
    (void)state;
    assert_string_equal(quantity_text(1.8817e-4, "H").text, "188.2 \u00b5H");
    assert_string_equal(quantity_text(0.99999, "m").text, "1 m");
    assert_string_equal(quantity_text(0, "A").text, "0 A");
}

static void decimals_agree_with_the_c_library(void **state)
{
    (void)state;
    for (int i = -3000; i <= 3000; i++) {
        const double value = sin(i) * pow(10, i % 12);
        char ours[DECIMAL_ROOM + 1], theirs[64];
        *decimal_write(ours, value, 9) = '\0';
        snprintf(theirs, sizeof theirs, "%.9f", value);
        assert_true(fabs(strtod(ours, NULL) - value) <= 0.51e-9 + 4e-16 * fabs(value));
        const char *end;
        assert_true(decimal_read(theirs, &end) == strtod(theirs, NULL));
        assert_int_equal(*end, '\0');
    }
    char text[DECIMAL_ROOM + 1];
    *decimal_write(text, -1e-12, 9) = '\0';
    assert_string_equal(text, "0");
    *decimal_write(text, -0.025, 9) = '\0';
    assert_string_equal(text, "-0.025");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantities_are_read_into_si), cmocka_unit_test(a_unit_is_never_guessed),
        cmocka_unit_test(strengths_carry_their_order), cmocka_unit_test(quantities_print_with_a_prefix),
        cmocka_unit_test(decimals_agree_with_the_c_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
