#include "base/memory.h"
#include "model/part_mesh.h"
#include "physics/contours.h"
#include "tests/unit/assertions.h"

#include <string.h>

typedef double Shape(Vec3 point);

static const Frame UPRIGHT = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* A square from -1 to 1 with nodes every 1/8, at the given height. */
static void add_square(StreamFunction *stream, double height)
{
    Part part = {.name = "plate", .shape = PART_RECTANGLE, .frame = UPRIGHT, .width = 2, .height = 2};
    part.frame.origin.z = height;
    Error error;
    assert_true(surface_add_part(&stream->surface, &part, 289, &error));
}

static bool trace(StreamFunction *stream, Shape *shape, double level, double shortest, Wire *wire,
                  Error *error)
{
    stream->psi = memory_new(stream->surface.node_count, sizeof(double), error);
    for (size_t i = 0; i < stream->surface.node_count; i++)
        stream->psi[i] = shape(stream->surface.nodes[i]);
    stream->levels = memory_copy(&level, 1, sizeof level, error);
    stream->level_count = 1;
    stream->current = 1;
    const bool ok = contours_trace(stream, shortest, wire, error);
    stream_free(stream);
    return ok;
}

static Wire on_square(Shape *shape, double level, double shortest)
{
    StreamFunction stream = {0};
    Wire wire = {0};
    Error error;
    add_square(&stream, 0);
    assert_true(trace(&stream, shape, level, shortest, &wire, &error));
    return wire;
}

/* Seen from +z, positive if anticlockwise. */
static double enclosed(const Wire *wire, size_t number)
{
    const WirePath *path = &wire->paths[number];
    double area = 0;
    for (size_t i = 0; i < path->count; i++) {
        const Vec3 from = wire->points[path->first + i], to = wire_next_point(wire, path, i);
        assert_true(vec3_distance(from, to) > 1e-12);
        area += vec3_cross(from, to).z / 2;
    }
    return area;
}

static double pyramid(Vec3 p)
{
    return 1 - fmax(fabs(p.x), fabs(p.y));
}

static double pit(Vec3 p)
{
    return -pyramid(p);
}

static void current_runs_anticlockwise_round_a_maximum(void **state)
{
    (void)state;
    Wire wire = on_square(pyramid, 0.3, 0);
    assert_int_equal(wire.path_count, 1);
    assert_relative(enclosed(&wire, 0), 1.4 * 1.4, 1e-12);
    wire_free(&wire);
    wire = on_square(pit, -0.3, 0);
    assert_relative(enclosed(&wire, 0), -1.4 * 1.4, 1e-12);
    wire_free(&wire);
}

static void a_level_may_equal_the_values_of_nodes_or_the_edge(void **state)
{
    (void)state;
    static const double levels[] = {0, 0.5, 0.875};
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        Wire wire = on_square(pyramid, levels[i], 0);
        assert_int_equal(wire.path_count, 1);
        assert_relative(enclosed(&wire, 0), 4 * pow(1 - levels[i], 2), 1e-12);
        wire_free(&wire);
    }
}

static double trench(Vec3 p)
{
    return p.y == 0 && fabs(p.x) < 0.6 ? -1 : 0;
}

static void a_level_at_a_lone_node_or_along_a_line_has_no_contour(void **state)
{
    (void)state;
    Shape *const shapes[] = {pyramid, pit, trench};
    const double levels[] = {1, -1, -1};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Wire wire = on_square(shapes[i], levels[i], 0);
        assert_int_equal(wire.path_count, 0);
        assert_int_equal(wire.point_count, 0);
        wire_free(&wire);
    }
}

static double saddle(Vec3 p)
{
    return p.x * p.y * (1 - p.x * p.x) * (1 - p.y * p.y);
}

static void a_level_through_a_saddle_gives_one_loop_a_lobe(void **state)
{
    (void)state;
    Wire wire = on_square(saddle, 0, 0);
    assert_int_equal(wire.path_count, 2);
    assert_relative(enclosed(&wire, 0), 1, 0.02);
    assert_relative(enclosed(&wire, 1), 1, 0.02);
    wire_free(&wire);
}

static double height(Vec3 p)
{
    return p.z;
}

static void a_contour_can_circle_a_cylinder(void **state)
{
    (void)state;
    StreamFunction stream = {0};
    Wire wire = {0};
    Error error;
    const Part part = {.name = "tube", .shape = PART_CYLINDER, .frame = UPRIGHT, .radius = 1, .length = 2};
    assert_true(surface_add_part(&stream.surface, &part, 1500, &error));
    assert_true(trace(&stream, height, 0, 0, &wire, &error));
    assert_int_equal(wire.path_count, 1);
    assert_relative(enclosed(&wire, 0), M_PI, 0.002); /* grad z × r is along phi */
    wire_free(&wire);
}

static double rising_pyramids(Vec3 p)
{
    return pyramid(p) * (1 + p.z);
}

static void contours_name_their_parts_and_short_ones_are_left_out(void **state)
{
    (void)state;
    for (size_t kept = 1; kept <= 2; kept++) {
        StreamFunction stream = {0};
        Wire wire = {0};
        Error error;
        add_square(&stream, 0);
        add_square(&stream, 1);
        assert_true(trace(&stream, rising_pyramids, 0.8, kept == 2 ? 1.5 : 1.7, &wire, &error));
        assert_int_equal(wire.path_count, kept);
        assert_int_equal(wire.paths[kept - 1].part, 1);
        assert_relative(wire_length(&wire), kept == 2 ? 1.6 + 4.8 : 4.8, 1e-12);
        wire_free(&wire);
    }
}

static double rippled(Vec3 p)
{
    return pyramid(p) + 1e-9 * sin(40 * p.x + 17 * p.y);
}

static double ramp(Vec3 p)
{
    return p.x;
}

static void an_edge_may_ripple_but_current_may_not_leave_by_it(void **state)
{
    (void)state;
    Wire wire = on_square(rippled, 1e-10, 0);
    assert_relative(enclosed(&wire, 0), 4, 1e-6);
    wire_free(&wire);
    StreamFunction stream = {0};
    Error error;
    add_square(&stream, 0);
    assert_false(trace(&stream, ramp, 0.1, 0, &wire, &error));
    assert_int_equal(error.status, STATUS_BAD_INPUT);
    assert_non_null(strstr(error.message, "constant along every edge"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(current_runs_anticlockwise_round_a_maximum),
        cmocka_unit_test(a_level_may_equal_the_values_of_nodes_or_the_edge),
        cmocka_unit_test(a_level_at_a_lone_node_or_along_a_line_has_no_contour),
        cmocka_unit_test(a_level_through_a_saddle_gives_one_loop_a_lobe),
        cmocka_unit_test(a_contour_can_circle_a_cylinder),
        cmocka_unit_test(contours_name_their_parts_and_short_ones_are_left_out),
        cmocka_unit_test(an_edge_may_ripple_but_current_may_not_leave_by_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
