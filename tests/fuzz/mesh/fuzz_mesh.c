/* Users' meshes and their mending. Every format's reader gets every input. */
#include "base/memory.h"
#include "mesh/surface/mend.h"
#include "tests/fuzz/fuzz.h"

static void read_as(const char *name, const char *wanted, const uint8_t *bytes, size_t size)
{
    char *text = fuzz_text(bytes, size);
    Soup soup = {.wanted = wanted};
    Repairs repairs = {0};
    Error error = {0};
    const bool mended = soup_parse(name, text, size, &soup, &error) && soup_weld(&soup, &repairs, &error) &&
                        soup_orient(&soup, &repairs, &error) && surface_check_apart(&soup.surface, &error);
    if (fuzz_accepted(mended, &error)) {
        int *neighbours = surface_neighbours(&soup.surface, &error);
        fuzz_require(neighbours != NULL, "a mended surface is manifold and oriented");
        free(neighbours);
    }
    soup_free(&soup);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char *const NAMES[] = {"a.stl", "a.obj", "a.msh", "a.vtk", "a.vtu"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        read_as(NAMES[i], NULL, bytes, size);
        read_as(NAMES[i], "", bytes, size);
    }
    return 0;
}
