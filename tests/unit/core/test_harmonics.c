#include "physics/harmonics.h"
#include "tests/unit/assertions.h"

enum { POINTS = 900, DEGREE = HARMONICS_MOST_DEGREE };

static Vec3 scattered(int i)
{
    return (Vec3){sin(1.1 * i), sin(2.3 * i + 1), sin(0.7137 * i + 2)};
}

static void low_degrees_are_the_tabulated_polynomials(void **state)
{
    (void)state;
    const double x = 0.3, y = -0.7, z = 0.45;
    double values[16];
    harmonics_evaluate(3, (Vec3){x, y, z}, values);
    const double expected[] = {1,
                               y,
                               z,
                               x,
                               sqrt(3) * x * y,
                               sqrt(3) * y * z,
                               z * z - (x * x + y * y) / 2,
                               sqrt(3) * x * z,
                               sqrt(3) / 2 * (x * x - y * y),
                               sqrt(5.0 / 8) * y * (3 * x * x - y * y)};
    for (int i = 0; i < 10; i++)
        assert_relative(values[i], expected[i], 1e-14);
}

/* In Schmidt's normalisation 1 / |a - b| is the plain sum of products, for |b| = 1. */
static void the_addition_theorem_holds(void **state)
{
    (void)state;
    const Vec3 inner = {0.1, -0.2, 0.15}, outer = vec3_unit((Vec3){1, -2, 0.5});
    double a[(DEGREE + 1) * (DEGREE + 1)], b[(DEGREE + 1) * (DEGREE + 1)], sum = 0;
    harmonics_evaluate(DEGREE, inner, a);
    harmonics_evaluate(DEGREE, outer, b);
    for (size_t i = 0; i < harmonic_count(DEGREE); i++)
        sum += a[i] * b[i];
    assert_relative(sum, 1 / vec3_distance(inner, outer), 1e-13);
}

static void a_weighted_fit_recovers_a_point_source(void **state)
{
    (void)state;
    const Vec3 direction = vec3_unit((Vec3){1, 2, -2});
    HarmonicSeries series = {.degree = 10, .centre = {1, 2, 3}, .radius = 0.5};
    const Vec3 source = vec3_add_scaled(series.centre, series.radius, direction);
    Vec3 points[POINTS];
    double values[POINTS], weights[POINTS], expected[9];
    for (int i = 0; i < POINTS; i++) {
        points[i] = vec3_add_scaled(series.centre, 0.04, scattered(i));
        weights[i] = i % 7;
        values[i] = weights[i] > 0 ? series.radius / vec3_distance(points[i], source) : 1e3;
    }
    assert_true(harmonics_fit(&series, points, values, weights, POINTS, &(Error){0}));
    harmonics_evaluate(2, direction, expected);
    for (int i = 0; i < 9; i++)
        assert_relative(series.coefficients[i], expected[i], 1e-6);
    assert_relative(harmonics_sum(&series, series.centre), 1, 1e-9);
}

static void points_in_a_plane_leave_the_slope_across_it_at_zero(void **state)
{
    (void)state;
    HarmonicSeries series = {.degree = 3, .radius = 1};
    Vec3 points[POINTS];
    double values[POINTS];
    for (int i = 0; i < POINTS; i++) {
        points[i] = (Vec3){scattered(i).x, scattered(i).y, 0};
        values[i] = 2 + 3 * points[i].x;
    }
    assert_true(harmonics_fit(&series, points, values, NULL, POINTS, &(Error){0}));
    assert_relative(harmonics_sum(&series, (Vec3){0.5, 0.1, 0}), 3.5, 1e-10);
    assert_true(fabs(series.coefficients[harmonic_index(1, 0)]) < 1e-10);
    assert_false(harmonics_fit(&series, points, values, NULL, 15, &(Error){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(low_degrees_are_the_tabulated_polynomials),
        cmocka_unit_test(the_addition_theorem_holds),
        cmocka_unit_test(a_weighted_fit_recovers_a_point_source),
        cmocka_unit_test(points_in_a_plane_leave_the_slope_across_it_at_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
