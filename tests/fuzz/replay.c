/* Runs a fuzz target on its seeds, among which stands every input that once broke it, and on each seed cut
 * short at a few places. The program fuzz_NAME takes tests/fuzz/seeds/NAME. */
#include "tests/fuzz/fuzz.h"

#include "base/file.h"
#include "tests/unit/assertions.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

enum { CUTS = 8, LARGEST_SEED = 1000000 };

static void every_seed_is_read_or_refused(void **name)
{
    char pattern[256];
    snprintf(pattern, sizeof pattern, "tests/fuzz/seeds/%s/*", (const char *)*name);
    glob_t seeds;
    assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
    for (size_t i = 0; i < seeds.gl_pathc; i++) {
        print_message("%s\n", seeds.gl_pathv[i]);
        size_t size = 0;
        char *bytes = file_read(seeds.gl_pathv[i], LARGEST_SEED, &size, &(Error){0});
        assert_non_null(bytes);
        for (size_t cut = 0; cut <= CUTS; cut++)
            assert_int_equal(LLVMFuzzerTestOneInput((const uint8_t *)bytes, size * cut / CUTS), 0);
        free(bytes);
    }
    globfree(&seeds);
}

int main(int argc, char **argv)
{
    char *name = argc > 0 ? strrchr(argv[0], '/') : NULL;
    if (!name)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(every_seed_is_read_or_refused, name + strlen("/fuzz_"))};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
