#include "cli/cores.h"

#include "base/memory.h"
#include "cli/make.h"
#include "tests/unit/assertions.h"

#include <limits.h>

static void the_tightest_quota_up_the_tree_holds(void **state)
{
    (void)state;
    static const char *const FILES[][2] = {
        {"free/cpu.max", "max 100000\n"},        {"job/cpu.max", "250000 100000\n"},
        {"job/task/cpu.max", "800000 100000\n"}, {"old/cpu.cfs_quota_us", "50000\n"},
        {"old/cpu.cfs_period_us", "100000\n"},
    };
    char root[] = "/tmp/coilwright-groups-XXXXXX";
    assert_non_null(mkdtemp(root));
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        const Path path = path_join(root, FILES[i][0]);
        assert_true(folder_make(path_folder(path.text).text, &error) &&
                    text_write(path.text, FILES[i][1], &error));
    }
    assert_int_equal(cores_of_group(root, "/"), INT_MAX);
    assert_int_equal(cores_of_group(root, "/free"), INT_MAX);
    assert_int_equal(cores_of_group(root, "/job/task"), 3);
    assert_int_equal(cores_of_group(root, "/old/unmounted"), 1);
    for (size_t i = COUNT_OF(FILES); i-- > 0;) {
        const Path path = path_join(root, FILES[i][0]);
        remove(path.text);
        remove(path_folder(path.text).text);
    }
    assert_int_equal(remove(root), 0);
}

static void jobs_override_the_environment(void **state)
{
    (void)state;
    Error error = {0};
    int cores = 0;
    setenv("OMP_NUM_THREADS", "1", 1);
    assert_true(cores_choose(NULL, &cores, &error));
    assert_int_equal(cores, 1);
    assert_true(cores_choose("48", &cores, &error));
    assert_int_equal(cores, 48);
    assert_false(cores_choose("0", &cores, &error));
    assert_false(cores_choose("2x", &cores, &error));
    assert_in_range(cores_idle(2), 1, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_quota_up_the_tree_holds),
        cmocka_unit_test(jobs_override_the_environment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
