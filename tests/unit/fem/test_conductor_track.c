#include "base/constants.h"
#include "base/memory.h"
#include "fem/conductor/heating.h"
#include "tests/unit/assertions.h"

#define THICKNESS 2e-3
#define SHEET (COPPER_RESISTIVITY / THICKNESS)

static Heating solve(RoutePoint *points, size_t count)
{
    const Conductor conductor = {CONDUCTOR_TRACK, 1e-3, THICKNESS, .resistivity = COPPER_RESISTIVITY};
    Heating heating;
    assert_true(
        heating_solve(&(Route){.points = points, .point_count = count}, &conductor, &heating, &(Error){0}));
    return heating;
}

static double squares_of(RoutePoint *points, size_t count)
{
    Heating heating = solve(points, count);
    const double squares = heating.resistance / SHEET;
    heating_free(&heating);
    return squares;
}

static RoutePoint flat(double x, double y, double width)
{
    return (RoutePoint){{x, y, 0}, {0, 0, 1}, .width = width};
}

/* R = sheet × angle / ln(outer / inner), and the current's density is 1 / (r ln(outer / inner)). */
static void annular_track_has_its_closed_form(void **state)
{
    (void)state;
    enum { POINTS = 600 };
    const double radius = 0.02, angle = 5, widths[] = {0.002, 0.02, 0.03};
    static RoutePoint points[POINTS];
    for (size_t w = 0; w < COUNT_OF(widths); w++) {
        for (int i = 0; i < POINTS; i++)
            points[i] = flat(radius * cos(angle * i / (POINTS - 1)), radius * sin(angle * i / (POINTS - 1)),
                             widths[w]);
        Heating heating = solve(points, POINTS);
        const double inner = radius - widths[w] / 2, spread = log((radius + widths[w] / 2) / inner);
        assert_relative(heating.resistance, SHEET * angle / spread, 2e-3);
        const double band = inner + widths[w] / STRIP_BANDS;
        assert_relative(heating.peak,
                        SHEET * 2 * log(band / inner) / (band * band - inner * inner) / (spread * spread),
                        0.01);
        assert_true(vec3_norm(heating.hot_spot) < band);
        assert_relative(heating.mean, heating.resistance / (angle * radius * widths[w]), 2e-3);
        heating_free(&heating);
    }
}

/* A wedge of half angle a between radii r1 and r2 has ln(r2 / r1) / (2 a) squares. */
static void a_taper_conducts_as_a_wedge_and_is_hottest_at_its_neck(void **state)
{
    (void)state;
    RoutePoint points[] = {flat(0, 0, 0.012), flat(0.1, 0, 0.002), flat(0.2, 0, 0.012)};
    Heating heating = solve(points, COUNT_OF(points));
    assert_relative(heating.resistance, SHEET * 2 * log(6) / (2 * asin(0.05)), 2e-3);
    assert_true(fabs(heating.hot_spot.x - 0.1) < 0.002);
    heating_free(&heating);
}

/* A square corner counts 1 - 2 ln 2 / pi = 0.559 squares, by conformal mapping. Rounding its outside, where
 * hardly any current flows, adds a little; the centre line's length would give 1. */
static void a_sharp_corner_counts_a_little_over_half_a_square(void **state)
{
    (void)state;
    enum { STEPS = 400 };
    RoutePoint few[] = {flat(-0.05, 0, 0.01), flat(0, 0, 0.01), flat(0, 0, 0.01), flat(0, -0.05, 0.01)};
    static RoutePoint many[2 * STEPS + 1];
    for (int i = -STEPS; i <= STEPS; i++)
        many[i + STEPS] = flat(fmin(0, 0.05 * i / STEPS), fmax(0, 0.05 * i / STEPS), 0.01);
    const double corners[] = {squares_of(few, COUNT_OF(few)) - 9, squares_of(many, COUNT_OF(many)) - 9};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        print_message("corner: %.4f squares\n", corners[i]);
        assert_true(corners[i] > 1 - 2 * M_LN2 / M_PI && corners[i] < 0.59);
    }
}

static void a_helix_on_a_cylinder_is_a_straight_strip(void **state)
{
    (void)state;
    enum { POINTS = 500 };
    static RoutePoint points[POINTS];
    for (int i = 0; i < POINTS; i++) {
        const Vec3 up = {cos(0.03 * i), sin(0.03 * i), 0};
        points[i] = (RoutePoint){{0.1 * up.x, 0.1 * up.y, 0.002 * i}, up, .width = 0.008};
    }
    assert_relative(squares_of(points, POINTS), (POINTS - 1) * hypot(0.003, 0.002) / 0.008, 5e-4);
}

static void leads_and_links_count_by_their_length(void **state)
{
    (void)state;
    RoutePoint points[] = {{{0, 0, 0.3}, .width = 0.01, .part = -1},
                           flat(0, 0, 0.01),
                           flat(0.1, 0, 0.01),
                           flat(0.1, 0, 0.01),
                           flat(0, 0, 0.01)};
    points[3].position.z = points[4].position.z = -0.004;
    assert_relative(squares_of(points, COUNT_OF(points)), 30 + 10 + 0.4 + 10, 1e-9);
}

/* Corners far finer than the width vanish in the copper, though they make the centre line 12 % longer. */
static void a_jittering_centre_line_makes_a_straight_strip(void **state)
{
    (void)state;
    enum { POINTS = 1001 };
    static RoutePoint points[POINTS];
    for (int i = 0; i < POINTS; i++)
        points[i] = flat(2e-4 * i, i % 2 && i > 100 && i < 900 ? 1e-4 : 0, 0.01);
    assert_relative(squares_of(points, POINTS), 4 + 16 / 1.01, 5e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(annular_track_has_its_closed_form),
        cmocka_unit_test(a_taper_conducts_as_a_wedge_and_is_hottest_at_its_neck),
        cmocka_unit_test(a_sharp_corner_counts_a_little_over_half_a_square),
        cmocka_unit_test(a_helix_on_a_cylinder_is_a_straight_strip),
        cmocka_unit_test(leads_and_links_count_by_their_length),
        cmocka_unit_test(a_jittering_centre_line_makes_a_straight_strip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
