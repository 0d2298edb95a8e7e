#include "tests/fuzz/fuzz.h"

#include "base/file.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static Path folder, file;

static void remove_scratch(void)
{
    unlink(file.text);
    rmdir(folder.text);
}

const char *fuzz_file(const char *name, const uint8_t *bytes, size_t size)
{
    if (folder.text[0] == '\0') {
        folder = path_join(getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", "coilwright-fuzz-XXXXXX");
        fuzz_require(mkdtemp(folder.text) && atexit(remove_scratch) == 0, "there is a scratch folder");
    }
    unlink(file.text);
    file = path_join(folder.text, name);
    FILE *stream = fopen(file.text, "wb");
    const bool written = stream && fwrite(bytes, 1, size, stream) == size;
    fuzz_require(stream && fclose(stream) == 0 && written, "the scratch file can be written");
    return file.text;
}

char *fuzz_text(const uint8_t *bytes, size_t size)
{
    char *text = calloc(size + 1, 1);
    if (!text)
        abort();
    return memcpy(text, bytes, size);
}

void fuzz_require(bool holds, const char *statement)
{
    if (holds)
        return;
    fprintf(stderr, "untrue: %s\n", statement);
    abort();
}

bool fuzz_accepted(bool accepted, Error *error)
{
    fuzz_require(accepted || (error->status != STATUS_OK && error->message[0] != '\0'),
                 "a refusal has a status and a message");
    *error = (Error){0};
    return accepted;
}
